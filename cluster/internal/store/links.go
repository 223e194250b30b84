package store

import (
	"io/fs"
	"os"
	"path/filepath"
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
			case isBroken != nil || seen[target]:
			case other.Holds(behind) || behind.Holds(other) || passesThrough(name, other):
				link = name
				return fs.SkipAll
			default:
				seen[target], queue = true, append(queue, target)
			}
			return nil
		})
	}
	return link, err
}

// passesThrough says whether a link that is not broken leads to a further one in a folder.
func passesThrough(link string, folder Address) bool {
	for {
		next, isNoLink := os.Readlink(link)
		if isNoLink != nil {
			return false
		}
		if !filepath.IsAbs(next) {
			next = filepath.Dir(link) + string(filepath.Separator) + next
		}
		parent, name := filepath.Split(next)
		parent, err := filepath.EvalSymlinks(parent)
		if err != nil {
			return false
		}
		if folder.Holds(Address{Path: parent}) {
			return true
		}
		link = filepath.Join(parent, name)
	}
}
