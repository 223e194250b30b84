package store

import (
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// LinkInto is a link in a, or in a folder that a links to, by which the two overlap. It is "" if there is none.
func (a Address) LinkInto(other Address) (link string, err error) {
	if !a.isLocal() || !other.isLocal() {
		return "", nil
	}
	seen := map[string]bool{a.Path: true}
	for queue := []string{a.Path}; len(queue) > 0 && link == "" && err == nil; queue = queue[1:] {
		err = filepath.WalkDir(queue[0], func(name string, entry fs.DirEntry, err error) error {
			if err != nil || entry.Type()&os.ModeSymlink == 0 {
				return err
			}
			target, isBroken := filepath.EvalSymlinks(name)
			switch behind := (Address{Path: target}); {
			case isBroken != nil:
			case passesThrough(name, other) || !seen[target] && behind.Holds(other):
				link = name
				return fs.SkipAll
			case !seen[target]:
				seen[target], queue = true, append(queue, target)
			}
			return nil
		})
	}
	return link, err
}

// passesThrough says whether the way to what an unbroken link names enters a folder from outside.
// It goes a name at a time, as the system does, since any name may be a further link.
func passesThrough(link string, folder Address) bool {
	own, err := os.Stat(folder.Path)
	if err != nil {
		return false
	}
	at, way := filepath.Dir(link), []string{filepath.Base(link)}
	for len(way) > 0 {
		next := filepath.Join(at, way[0])
		way = way[1:]
		target, isNoLink := os.Readlink(next)
		if isNoLink != nil {
			at = next
			if info, err := os.Stat(at); err == nil && os.SameFile(own, info) {
				return true
			}
			continue
		}
		if filepath.IsAbs(target) {
			volume := filepath.VolumeName(target)
			at, target = volume+string(filepath.Separator), target[len(volume):]
		}
		way = append(strings.Split(filepath.ToSlash(target), "/"), way...)
	}
	return false
}
