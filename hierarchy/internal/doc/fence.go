// Package doc finds and edits the fenced blocks of a Markdown document.
package doc

import (
	"bytes"
	"fmt"
	"go/scanner"
	"go/token"
	"slices"

	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/parser"
	"github.com/yuin/goldmark/text"

	"github.com/featherweight/featherweight/internal/plain"
)

// Limits on a Markdown document. The parser's time and memory grow with the
// product of the two.
const (
	MaxSize    = 1 << 20
	maxNesting = 32
)

// A Fence is a fenced code block.
type Fence struct {
	Info   string // what follows the opening fence
	Line   int    // the line of the opening fence
	Margin string // what stands before the opening fence, in a list or a quote
	Lines  []Line
	Closed bool // a closing fence follows
}

// A Line is one line in a Fence.
type Line struct {
	Text   string
	Number int
	Column int // where Text begins
}

// Fences returns the fenced blocks that have an info string, as CommonMark
// finds them. So a block that is quoted inside another one is not among them.
// The name is for errors.
func Fences(name string, data []byte) ([]Fence, *scanner.Error) {
	fail := func(line int, msg string) *scanner.Error {
		return &scanner.Error{Pos: token.Position{Filename: name, Line: line, Column: 1}, Msg: msg}
	}
	if len(data) > MaxSize {
		return nil, fail(1, fmt.Sprintf("file is larger than the limit of %d MiB", MaxSize>>20))
	}
	src, err := plain.Text(data)
	if err != nil {
		return nil, fail(1, err.Error())
	}
	var starts []int
	var depth nesting
	offset := 0
	for line := range bytes.Lines(src) {
		starts = append(starts, offset)
		offset += len(line)
		if depth.at(line) > maxNesting {
			return nil, fail(len(starts), fmt.Sprintf("quotes or lists nest deeper than the limit of %d", maxNesting))
		}
	}
	lineAt := func(offset int) int {
		n, _ := slices.BinarySearch(starts, offset+1)
		return n
	}

	var fences []Fence
	var visit func(ast.Node)
	visit = func(node ast.Node) {
		for child := node.FirstChild(); child != nil; child = child.NextSibling() {
			visit(child)
		}
		block, ok := node.(*ast.FencedCodeBlock)
		if !ok || block.Info == nil {
			return
		}
		info := block.Info.Segment
		f := Fence{Info: string(src[info.Start:info.Stop]), Line: lineAt(info.Start)}
		opening := src[starts[f.Line-1]:info.Start]
		f.Margin = string(opening[:max(0, bytes.IndexAny(opening, "`~"))])
		for i := range block.Lines().Len() {
			seg := block.Lines().At(i)
			n := lineAt(seg.Start)
			content := bytes.TrimSuffix(src[seg.Start:seg.Stop], []byte("\n"))
			f.Lines = append(f.Lines, Line{string(content), n, seg.Start - starts[n-1] + 1})
		}
		if next := f.Line + len(f.Lines); next < len(starts) {
			closing := bytes.TrimLeft(src[starts[next]:], " \t>")
			f.Closed = bytes.HasPrefix(closing, []byte("```")) || bytes.HasPrefix(closing, []byte("~~~"))
		}
		fences = append(fences, f)
	}
	visit(parse(src))
	return fences, nil
}

func parse(src []byte) ast.Node {
	blocks := parser.DefaultBlockParsers()
	for i, block := range blocks {
		if block.Value == parser.NewFencedCodeBlockParser() {
			blocks[i].Value = fenceParser{parser.NewFencedCodeBlockParser()}
		}
	}
	return parser.NewParser(parser.WithBlockParsers(blocks...)).Parse(text.NewReader(src))
}

// A fenceParser gives each fenced block the attribute startAttribute: the
// offset at which it opens. Only recent releases of goldmark record that.
type fenceParser struct{ parser.BlockParser }

const startAttribute = "start"

func (p fenceParser) Open(parent ast.Node, reader text.Reader, pc parser.Context) (ast.Node, parser.State) {
	_, line := reader.PeekLine()
	node, state := p.BlockParser.Open(parent, reader, pc)
	if node != nil {
		node.SetAttributeString(startAttribute, line.Start)
	}
	return node, state
}

// A nesting holds the columns of the list marks that may still be open.
type nesting []int

// at returns how deep the next line lies in quotes and lists.
func (n *nesting) at(line []byte) int {
	if len(bytes.Trim(line, " \t\n-*")) == 0 && len(line) < 200 {
		return 0 // blank, or a horizontal rule
	}
	margin := line[:len(line)-len(bytes.TrimLeft(line, " \t>-+*.)0123456789"))]
	for i := 1; i < len(margin); i++ {
		if (margin[i] == ' ' || margin[i] == '\t') && bytes.IndexByte([]byte("-+*.)"), margin[i-1]) >= 0 {
			open, _ := slices.BinarySearch(*n, i)
			*n = append((*n)[:open], i)
		}
	}
	return len(*n) + bytes.Count(margin, []byte(">"))
}
