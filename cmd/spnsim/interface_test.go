package main

import (
	"encoding/csv"
	"encoding/json"
	"flag"
	"go/ast"
	"go/parser"
	"go/token"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"unicode"

	"github.com/spf13/pflag"
)

var record = flag.Bool("record", false, "add the names that are new to "+recordPath)

const recordPath = "testdata/interface.txt"

// names is a set of the things that users' scripts and programs depend on.
type names map[string]bool

func (n names) add(words ...string) { n[strings.Join(words, " ")] = true }

// TestInterface fails when a recorded name goes away. Recording only ever adds.
func TestInterface(t *testing.T) {
	present := names{}
	present.addCommands()
	present.addOutputs(t)
	present.addGo(t)

	text, err := os.ReadFile(recordPath)
	must(t, err)
	recorded := names{}
	for line := range strings.Lines(string(text)) {
		name := strings.TrimSpace(line)
		if recorded.add(name); !present[name] {
			t.Errorf("gone: %s", name)
		}
	}
	known := len(recorded)
	maps.Copy(recorded, present)
	if *record {
		must(t, os.WriteFile(recordPath, []byte(strings.Join(slices.Sorted(maps.Keys(recorded)), "\n")+"\n"), 0o644))
	} else if len(recorded) > known {
		t.Logf("%d names are new: record them before a release, with -run TestInterface -record", len(recorded)-known)
	}
}

func (n names) addCommands() {
	for _, cmd := range allCommands() {
		n.add("command", cmd.CommandPath())
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			n.add("flag", cmd.CommandPath(), "--"+f.Name)
			if f.Shorthand != "" {
				n.add("flag", cmd.CommandPath(), "-"+f.Shorthand)
			}
		})
	}
}

// everyField has each kind of measure, two regions and a deadlock, so that every optional field shows.
const everyField = `
params: {n: 3}
places: {A: n, B: 0}
transitions:
  T: {in: A, out: B, rate: 1}
  U: {in: B, rate: 1}
measures: {m: mean(A), done: first(deadlock)}
run: {until: 50}
`

func (n names) addOutputs(t *testing.T) {
	folder := t.TempDir()
	must(t, os.WriteFile(filepath.Join(folder, "net.yaml"), []byte(everyField), 0o644))
	stdoutOf := func(line string) string {
		stdout, stderr, status := shell(t, folder, line)
		if status != 0 {
			t.Fatalf("%s ended with %d:\n%s", line, status, stderr)
		}
		return stdout
	}
	addHeader := func(source, text string) {
		header, err := csv.NewReader(strings.NewReader(text)).Read()
		must(t, err)
		for _, title := range header {
			n.add("csv", source, title)
		}
	}
	stdoutOf("spnsim run cycle --until 200 --protocol timewarp --platform cm5 --trace trace.csv --arrivals arrivals.csv")
	addHeader("--trace", stdoutOf("cat trace.csv"))
	addHeader("--arrivals", stdoutOf("cat arrivals.csv"))
	for source, line := range map[string]string{
		"run":              "run net.yaml --all --replications 20 --times 1,50 --quantiles 0.5 --distribution A",
		"check":            "check net.yaml",
		"solve":            "solve net.yaml --all",
		"sweep":            "sweep net.yaml --vary n=1,2",
		"sweep --long":     "sweep net.yaml --vary n=1,2 --long",
		"compare":          "compare net.yaml --protocol timewarp",
		"compare --per-lp": "compare net.yaml --protocol timewarp --per-lp",
		"acf":              "acf arrivals.csv",
		"nets":             "nets",
	} {
		addHeader(source, stdoutOf("spnsim "+line+" --format csv"))
		if !strings.Contains(source, "--") {
			var value any
			must(t, json.Unmarshal([]byte(stdoutOf("spnsim "+line+" --format json")), &value))
			n.addJSON("json "+source+" ", value)
		}
	}
}

func (n names) addJSON(path string, value any) {
	switch value := value.(type) {
	case []any:
		for _, item := range value {
			n.addJSON(path+"[]", item)
		}
	case map[string]any:
		byUsersNames := slices.Contains([]string{".measures", ".places", ".transitions", ".params", ".distributions"}, filepath.Ext(path))
		for key, member := range value {
			if byUsersNames {
				key = "*"
			}
			n.add(path + "." + key)
			n.addJSON(path+"."+key, member)
		}
	}
}

func (n names) addGo(t *testing.T) {
	root := os.DirFS("../..")
	must(t, fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && (entry.Name()[0] == '.' || slices.Contains([]string{"internal", "testdata", "cmd"}, entry.Name())):
			return fs.SkipDir
		case !strings.HasSuffix(path, ".go") || strings.HasSuffix(path, "_test.go"):
			return nil
		}
		source, err := parser.ParseFile(token.NewFileSet(), filepath.Join("../..", path), nil, parser.SkipObjectResolution|parser.ParseComments)
		if err != nil || source.Name.Name == "main" {
			return err
		}
		prefix := "go " + filepath.ToSlash(filepath.Join("spnsim", filepath.Dir(path))) + "."
		if source.Name.Name == "petri" {
			n.addBorrowed(t, prefix, source)
		}
		if ast.FileExports(source) {
			for _, decl := range source.Decls {
				n.addDeclaration(prefix, decl)
			}
		}
		return nil
	}))
}

// addBorrowed adds the members of each exported type that stands for one of an internal package.
// go doc cannot show those, so the type's comment must name them.
func (n names) addBorrowed(t *testing.T, prefix string, file *ast.File) {
	folders := map[string]string{}
	for _, spec := range file.Imports {
		if _, folder, ok := strings.Cut(strings.Trim(spec.Path.Value, `"`), "spnsim/internal/"); ok {
			folders[filepath.Base(folder)] = filepath.Join("../../internal", folder)
		}
	}
	for _, decl := range file.Decls {
		group, ok := decl.(*ast.GenDecl)
		if !ok || group.Tok != token.TYPE {
			continue
		}
		for _, spec := range group.Specs {
			spec := spec.(*ast.TypeSpec)
			target, ok := spec.Type.(*ast.SelectorExpr)
			if !ok || !spec.Name.IsExported() || folders[firstName(target)] == "" {
				continue
			}
			comment := strings.FieldsFunc(group.Doc.Text()+spec.Doc.Text(), func(r rune) bool { return !unicode.IsLetter(r) })
			for member := range exportsOf(t, folders[firstName(target)], spec.Assign.IsValid()) {
				if member, ok := strings.CutPrefix(member, target.Sel.Name+"."); ok {
					n.add(prefix + spec.Name.Name + "." + member)
					if !slices.Contains(comment, member) {
						t.Errorf("the comment of %s%s does not name %s", prefix, spec.Name.Name, member)
					}
				}
			}
		}
	}
}

// exportsOf returns the exported names of a package. Only an alias has the methods of the type that it stands for.
func exportsOf(t *testing.T, folder string, methods bool) names {
	paths, err := filepath.Glob(filepath.Join(folder, "*.go"))
	must(t, err)
	exports := names{}
	for _, path := range paths {
		file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
		must(t, err)
		if strings.HasSuffix(path, "_test.go") || !ast.FileExports(file) {
			continue
		}
		for _, decl := range file.Decls {
			if _, isFunc := decl.(*ast.FuncDecl); methods || !isFunc {
				exports.addDeclaration("", decl)
			}
		}
	}
	return exports
}

// addDeclaration takes a declaration from which the unexported names were removed.
func (n names) addDeclaration(prefix string, decl ast.Decl) {
	ast.Inspect(decl, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.FuncDecl:
			if node.Recv == nil {
				n.add(prefix + node.Name.Name)
			} else if receiver := firstName(node.Recv.List[0].Type); token.IsExported(receiver) {
				n.add(prefix + receiver + "." + node.Name.Name)
			}
		case *ast.ValueSpec:
			for _, name := range node.Names {
				n.add(prefix + name.Name)
			}
		case *ast.TypeSpec:
			n.add(prefix + node.Name.Name)
			for _, member := range membersOf(node.Type) {
				for _, name := range member.Names {
					n.add(prefix + node.Name.Name + "." + name.Name)
				}
			}
		default:
			return true
		}
		return false
	})
}

func firstName(expr ast.Expr) string {
	for node := range ast.Preorder(expr) {
		if ident, ok := node.(*ast.Ident); ok {
			return ident.Name
		}
	}
	return ""
}

func membersOf(expr ast.Expr) []*ast.Field {
	switch expr := expr.(type) {
	case *ast.StructType:
		return expr.Fields.List
	case *ast.InterfaceType:
		return expr.Methods.List
	}
	return nil
}

// TestManualNamesEveryFlag keeps docs/ in step with the flags.
func TestManualNamesEveryFlag(t *testing.T) {
	pages, err := filepath.Glob("../../docs/*.md")
	must(t, err)
	var manual strings.Builder
	for _, path := range pages {
		page, err := os.ReadFile(path)
		must(t, err)
		manual.Write(page)
	}
	words := strings.FieldsFunc(manual.String(), func(r rune) bool { return strings.ContainsRune(" `\n,.", r) })
	for _, cmd := range allCommands() {
		cmd.LocalFlags().VisitAll(func(f *pflag.Flag) {
			if !slices.Contains(words, "--"+f.Name) && !strings.Contains(cmd.CommandPath(), "completion") {
				t.Errorf("no page names --%s of %s", f.Name, cmd.CommandPath())
			}
		})
	}
}
