//go:build cgotest

#include <pthread.h>
#include "_cgo_export.h"

void callBack(uintptr_t f) { run(f); }

static void *start(void *f) {
	run((uintptr_t)f);
	return NULL;
}

int callBackOnNewThread(uintptr_t f) {
	pthread_t thread;
	int err = pthread_create(&thread, NULL, start, (void *)f);
	return err ? err : pthread_join(thread, NULL);
}
