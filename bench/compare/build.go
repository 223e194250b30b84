package main

import (
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
)

const mainSource = `package main

import (
	"log"
	"os"

	"github.com/imfilter/imfilter/overlay/cases"
)

func main() {
	if err := cases.Serve(os.Stdin, os.Stdout, os.Args[1]); err != nil {
		log.Fatal(err)
	}
}
`

// build compiles this checkout's package cases against a commit or a directory.
func build(version, scratch string) (*program, error) {
	root, err := command(".", "go", "list", "-m", "-f", "{{.Dir}}")
	if err != nil {
		return nil, err
	}
	dir, err := os.MkdirTemp(scratch, "")
	if err != nil {
		return nil, err
	}
	tree, err := checkOut(version, root, dir)
	if err != nil {
		return nil, err
	}
	overlay, err := writeOverlay(tree, root, dir)
	if err != nil {
		return nil, err
	}
	// With -trimpath the build cache serves a commit wherever it is unpacked.
	binary := filepath.Join(dir, "cases.exe")
	_, err = command(tree, "go", "build", "-trimpath", "-buildvcs=false", "-overlay", overlay, "-o", binary, "./overlay")
	if err != nil {
		return nil, err
	}
	return &program{version: version, binary: binary, photograph: filepath.Join(root, "testdata", "astronaut.png")}, nil
}

// checkOut gives the directory that holds the version. A commit is unpacked into dir.
func checkOut(version, root, dir string) (string, error) {
	if _, err := os.Stat(filepath.Join(version, "go.mod")); err == nil {
		return filepath.Abs(version)
	}
	archive := filepath.Join(dir, "tree.tar")
	if _, err := command(root, "git", "archive", "-o", archive, version); err != nil {
		return "", err
	}
	_, err := command(dir, "tar", "-xf", archive)
	return dir, err
}

// writeOverlay makes the file that has go build see the case program in tree, which stays untouched.
func writeOverlay(tree, root, dir string) (string, error) {
	mainFile := filepath.Join(dir, "main.txt")
	if err := os.WriteFile(mainFile, []byte(mainSource), 0o600); err != nil {
		return "", err
	}
	sources := filepath.Join(root, "bench", "compare", "cases")
	entries, err := os.ReadDir(sources)
	if err != nil {
		return "", err
	}
	files := map[string]string{filepath.Join(tree, "overlay", "main.go"): mainFile}
	for _, entry := range entries {
		files[filepath.Join(tree, "overlay", "cases", entry.Name())] = filepath.Join(sources, entry.Name())
	}
	text, err := json.Marshal(map[string]map[string]string{"Replace": files})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(dir, "overlay.json")
	return overlay, os.WriteFile(overlay, text, 0o600)
}

func command(dir, name string, args ...string) (string, error) {
	cmd := exec.Command(name, args...)
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	output, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s %s: %w", name, args[0], err)
	}
	return strings.TrimSpace(string(output)), nil
}
