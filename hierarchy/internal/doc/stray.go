package doc

import (
	"bytes"
	"regexp"

	"github.com/yuin/goldmark/ast"

	"github.com/featherweight/featherweight/internal/plain"
)

var fenceMark = regexp.MustCompile("```+|~~~+")

// Strays returns the numbers of the lines that look as if they opened a block
// with the given tag, but that Markdown does not read so. It passes over what
// is set aside on purpose: a comment, or an example inside a longer fence.
// Fences must have accepted the data.
func Strays(data []byte, tag string) (lines []int) {
	src, _ := plain.Text(data)
	tag = regexp.QuoteMeta(tag)
	opening := regexp.MustCompile("(?im)(``+|~~~+)[ \\t]*" + tag + "[ \\t]*$|^[ \\t>]*(```+|~~~+)[ \\t]*" + tag + `\b`)

	// Blank out what is in order, so that only strays are left to find.
	rest := bytes.Clone(src)
	blank := func(start, stop int) { clear(bytes.TrimSuffix(rest[start:stop], []byte("\n"))) }
	_ = ast.Walk(parse(src), func(node ast.Node, entering bool) (ast.WalkStatus, error) { // this walker never fails
		if !entering {
			return ast.WalkContinue, nil
		}
		var closer []byte // what would end the block that a line lies in
		switch block := node.(type) {
		case *ast.FencedCodeBlock:
			opened, _ := block.AttributeString(startAttribute)
			start := opened.(int)
			closer = fenceMark.Find(src[start:])
			line, _, _ := bytes.Cut(src[start:], []byte("\n"))
			blank(start, start+len(line))
		case *ast.HTMLBlock:
			if block.HTMLBlockType != ast.HTMLBlockType2 { // a comment
				return ast.WalkContinue, nil
			}
		default:
			return ast.WalkContinue, nil
		}
		for i := range node.Lines().Len() {
			if line := node.Lines().At(i); closer == nil || !bytes.HasPrefix(src[line.Start:line.Stop], closer) {
				blank(line.Start, line.Stop)
			}
		}
		return ast.WalkContinue, nil
	})
	number := 0
	for line := range bytes.Lines(rest) {
		if number++; opening.Match(line) {
			lines = append(lines, number)
		}
	}
	return lines
}
