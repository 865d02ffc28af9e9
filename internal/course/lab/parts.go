package lab

// A part is what a task asks for: a macro, a Go function, or a whole file.

import (
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"path"
	"regexp"
	"slices"
	"strings"
)

const notWritten = "not written yet"

// bodyOf finds a part in the text of a file. That of a function is what lies within its braces.
func bodyOf(file, text, part string) (from, to int, ok bool) {
	switch {
	case part == file:
		return 0, len(text), true
	case path.Ext(file) == ".h":
		if at := definition(part).FindStringSubmatchIndex(text); at != nil {
			return at[6], at[7], true
		}
	case path.Ext(file) == ".go":
		parsed, err := parseGo(file, text)
		if err != nil {
			return 0, 0, false
		}
		for _, d := range parsed.Decls {
			if f, ok := d.(*ast.FuncDecl); ok && f.Body != nil && funcName(f) == part {
				return int(f.Body.Lbrace-parsed.FileStart) + 1, int(f.Body.Rbrace - parsed.FileStart), true
			}
		}
	}
	return 0, 0, false
}

// parseGo returns as much of a file as it can, even with an error.
func parseGo(file, text string) (*ast.File, error) {
	return parser.ParseFile(token.NewFileSet(), file, text, parser.SkipObjectResolution)
}

// funcName returns Name, or for a method Type.Name.
func funcName(f *ast.FuncDecl) string {
	if f.Recv != nil && len(f.Recv.List) > 0 {
		for node := range ast.Preorder(f.Recv.List[0].Type) {
			if receiver, ok := node.(*ast.Ident); ok {
				return receiver.Name + "." + f.Name.Name
			}
		}
	}
	return f.Name.Name
}

// withhold turns the solution in files into the handout.
func (l *Lab) withhold(files, starters tree) error {
	found := map[string]bool{}
	for _, e := range l.edits {
		text, asked := files[e.text], false
		if path.Ext(e.text) == ".go" {
			if _, err := parseGo(e.text, text); err != nil {
				return l.mistake(e.line, "%v", err)
			}
		}
		for _, t := range l.tasks {
			for _, part := range t.write {
				from, to, ok := bodyOf(e.text, text, part.text)
				if !ok {
					continue
				}
				if part.text == e.text && (e.starter.text == "" || l.kind != booted{}) {
					return l.mistake(part.line, "a task may ask for a whole file only in a kernel's lab, and if the file has a starter")
				} else if found[part.text] && l.kind == (booted{}) {
					return l.mistake(part.line, "two files to edit have a %s: rename one", part.text)
				}
				rest := e.remains(part.text, text[from:to])
				if rest == text[from:to] {
					return l.mistake(part.line, "nothing is taken out of %s in %s", part.text, e.text)
				}
				text, asked, found[part.text] = text[:from]+rest+text[to:], true, true
			}
		}
		if e.starter.text != "" {
			text = starters[e.starter.text]
		} else if path.Ext(e.text) == ".go" {
			text = keepImports(text)
		}
		if !asked || text == files[e.text] {
			return l.mistake(e.line, "%s would be handed out solved: a task must name something of it under write, and a starter must differ from it", e.text)
		}
		files[e.text] = text
	}
	for _, t := range l.tasks {
		for _, part := range t.write {
			if !found[part.text] {
				return l.mistake(part.line, "no file to edit has a macro or a function %s. A method is written Type.Name", part.text)
			}
		}
	}
	return nil
}

// remains returns what a handout has of a part's body.
func (e edit) remains(part, body string) string {
	switch {
	case e.lines != nil:
		return strings.Join(slices.DeleteFunc(strings.SplitAfter(body, "\n"), func(line string) bool {
			return e.lines.MatchString(strings.TrimSuffix(line, "\n"))
		}), "")
	case path.Ext(e.text) == ".h":
		return blankBody
	}
	return fmt.Sprintf("\n\tpanic(%q)\n", notWritten+": "+part)
}

var majorVersion = regexp.MustCompile(`/v\d+$`)

// keepImports puts a _ before each import that a Go file does not use, as it would not compile.
func keepImports(text string) string {
	parsed, err := parseGo("", text)
	if err != nil {
		return text
	}
	used := map[string]bool{"_": true, ".": true}
	for node := range ast.Preorder(parsed) {
		if s, ok := node.(*ast.SelectorExpr); ok {
			if name, ok := s.X.(*ast.Ident); ok {
				used[name.Name] = true
			}
		}
	}
	for _, spec := range slices.Backward(parsed.Imports) {
		name := path.Base(majorVersion.ReplaceAllString(importPath(spec), ""))
		if spec.Name != nil {
			name = spec.Name.Name
		}
		if !used[name] {
			text = text[:spec.Pos()-parsed.FileStart] + "_ " + spec.Path.Value + " // take out the _ when you use it" + text[spec.End()-parsed.FileStart:]
		}
	}
	return text
}

func importPath(spec *ast.ImportSpec) string { return strings.Trim(spec.Path.Value, "\"`") }

// differs reports whether one of the parts is in answer, and is not as other has it.
func differs(answer, other tree, parts []string) bool {
	for file, text := range answer {
		for _, part := range parts {
			from, to, ok := bodyOf(file, text, part)
			if from2, to2, ok2 := bodyOf(file, other[file], part); ok && (!ok2 || text[from:to] != other[file][from2:to2]) {
				return true
			}
		}
	}
	return false
}
