package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/imfilter/imfilter/imageio"
)

// all sends one input to a file or to standard output, or any number into a folder.
func (j *job) all(inputs []string, output string) error {
	inputs = expandWildcards(inputs)
	info, err := os.Stat(output)
	switch {
	case output != stream && (err == nil && info.IsDir() || output != "" && os.IsPathSeparator(output[len(output)-1])):
		return j.intoFolder(inputs, output)
	case len(inputs) > 1:
		return usagef("%s is not a folder: with several inputs, end with one, such as out/", output)
	case output == stream && isTerminal(j.stdout):
		return usagef("standard output is a terminal: redirect it, or name a file")
	case j.files.Format == "" && filepath.Ext(output) != "":
		if _, err := formatOf(output); err != nil {
			return usagef("%s: %w", output, err)
		}
	}
	return j.each(inputs[0], output, filepath.Base(inputName(inputs[0])))
}

// each filters one file, under the flags about missing samples until the file says more. label names it in the line of progress.
func (j *job) each(in, out, label string) error {
	own := j.honouring(inputName(in))
	own.found, own.meter = &findings{}, j.newMeter(label)
	defer j.progress("")
	if err := own.one(in, out); err != nil {
		return err
	}
	own.reportFindings(inputName(in))
	if out != stream {
		j.warnOfSideFiles(out)
	}
	return nil
}

// warnOfSideFiles names those that GDAL reads as part of the output. They are the user's, so they stay.
func (j *job) warnOfSideFiles(out string) {
	for _, side := range []struct{ suffix, holds string }{
		{".ovr", "overviews"}, {".aux.xml", "statistics or other metadata"}, {".msk", "the mask"},
	} {
		if _, err := os.Stat(out + side.suffix); err == nil {
			j.warner(out)(fmt.Sprintf("%s is unchanged, and still has %s of the earlier picture", out+side.suffix, side.holds))
		}
	}
}

func (j *job) intoFolder(inputs []string, folder string) error {
	if slices.Contains(inputs, stream) {
		return usagef("standard input has no name to take into the folder %s: name a file", folder)
	}
	if err := os.MkdirAll(folder, 0o777); err != nil {
		return err
	}
	taken := fileSet{}
	for _, in := range inputs {
		taken.add(in, "it is an input")
	}
	failures := 0
	for i, in := range inputs {
		label := fmt.Sprintf("%d/%d %s", i+1, len(inputs), filepath.Base(in))
		j.progress(label)
		out := within(folder, j.outputName(in))
		var err error
		if reason, found := taken.find(out); found {
			err = fmt.Errorf("%s: %s is not overwritten, since %s", in, out, reason)
		} else if err = j.each(in, out, label); err == nil {
			taken.add(out, "it was just made from "+in)
		}
		if errors.Is(err, context.Canceled) || err != nil && len(inputs) == 1 {
			return err
		}
		if err != nil {
			j.fail(err)
			failures++
		}
	}
	j.progress("")
	if failures > 0 {
		return fmt.Errorf("%d of %d files failed", failures, len(inputs))
	}
	return nil
}

// outputName is the input's, with another extension if that one is not the format to write.
func (j *job) outputName(in string) string {
	name := filepath.Base(in)
	format, err := formatOf(name)
	if err == nil && (j.files.Format == "" || j.files.Format == format) {
		return name
	}
	extension := string(cmp.Or(j.files.Format, imageio.PNG))
	if j.files.Format == imageio.JPEG {
		extension = "jpg"
	}
	return strings.TrimSuffix(name, filepath.Ext(name)) + "." + extension
}

// fileSet knows a file under any of its names: through a link, or in another case. It is
// keyed by size, to be quick with thousands of files.
type fileSet map[int64][]fileNote

type fileNote struct {
	info os.FileInfo
	note string
}

func (s fileSet) add(path, note string) {
	if info, err := os.Stat(path); err == nil {
		s[info.Size()] = append(s[info.Size()], fileNote{info, note})
	}
}

func (s fileSet) find(path string) (note string, found bool) {
	info, err := os.Stat(path)
	if err != nil {
		return "", false
	}
	for _, known := range s[info.Size()] {
		if os.SameFile(info, known.info) {
			return known.note, true
		}
	}
	return "", false
}
