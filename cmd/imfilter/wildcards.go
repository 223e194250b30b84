package main

import (
	"cmp"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
)

// expandWildcards does for the inputs what cmd.exe and PowerShell leave to the program. A name
// that exists, or matches nothing, stays as it is.
func expandWildcards(inputs []string) (expanded []string) {
	for _, in := range inputs {
		var found []string
		if _, err := os.Lstat(in); err != nil && hasWildcard(in) {
			found = matchingPaths(in, runtime.GOOS == "windows")
		}
		if found == nil {
			found = []string{in}
		}
		expanded = append(expanded, found...)
	}
	return expanded
}

func hasWildcard(path string) bool {
	return strings.ContainsAny(path[len(filepath.VolumeName(path)):], "*?")
}

// matchingPaths knows * and ?. Unlike filepath.Glob, it takes brackets as they are, leaves ".."
// in place, and passes over hidden files.
func matchingPaths(pattern string, ignoreCase bool) (paths []string) {
	parent, name := filepath.Split(pattern)
	folders := []string{parent}
	if hasWildcard(parent) {
		folders = matchingPaths(parent[:len(parent)-1], ignoreCase)
	}
	expression := "(?s)^" + strings.NewReplacer(`\*`, ".*", `\?`, ".").Replace(regexp.QuoteMeta(name)) + "$"
	if ignoreCase {
		expression = "(?i)" + expression
	}
	matcher, err := regexp.Compile(expression)
	if err != nil {
		return nil // the name is not UTF-8
	}
	for _, folder := range folders {
		entries, _ := os.ReadDir(cmp.Or(folder, "."))
		for _, entry := range entries {
			isHidden := strings.HasPrefix(entry.Name(), ".") && !strings.HasPrefix(name, ".")
			if !isHidden && matcher.MatchString(entry.Name()) {
				paths = append(paths, within(folder, entry.Name()))
			}
		}
	}
	return paths
}

// within is unlike filepath.Join, which would cancel ".." against a linked folder.
func within(folder, name string) string {
	isDrive := len(folder) == len("C:") && folder == filepath.VolumeName(folder)
	if folder == "" || isDrive || os.IsPathSeparator(folder[len(folder)-1]) {
		return folder + name
	}
	return folder + string(filepath.Separator) + name
}
