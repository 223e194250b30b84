// Package cli is what the commands imfilter and imfilter-cluster share in reading their arguments.
package cli

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
)

// usageError is a mistake in the command line, not in a file.
type usageError struct{ error }

// Usagef describes a mistake in the command line.
func Usagef(format string, values ...any) error { return usageError{fmt.Errorf(format, values...)} }

// IsUsage says whether err comes from Usagef.
func IsUsage(err error) bool {
	_, is := errors.AsType[usageError](err)
	return is
}

// ParseAnywhere takes flags before, between and after the files, up to a "--".
func ParseAnywhere(flags *flag.FlagSet, arguments []string) (files []string, err error) {
	var last []string
	if end := slices.Index(arguments, "--"); end >= 0 {
		arguments, last = arguments[:end], arguments[end+1:]
	}
	for {
		if err := flags.Parse(arguments); err != nil {
			return nil, err
		}
		if flags.NArg() == 0 {
			return append(files, last...), nil
		}
		files, arguments = append(files, flags.Arg(0)), flags.Args()[1:]
	}
}

// Given says whether the command line has the flag.
func Given(flags *flag.FlagSet, name string) (found bool) {
	flags.Visit(func(f *flag.Flag) { found = found || f.Name == name })
	return found
}

// notNegative is a usage error if one of the named flags, which are float64, is negative or NaN.
func notNegative(flags *flag.FlagSet, names ...string) error {
	for _, name := range names {
		text := flags.Lookup(name).Value.String()
		if _, err := parseNotNegative(text); err != nil {
			return Usagef("-%s is %s, %w", name, text, err)
		}
	}
	return nil
}

func parseNotNegative(text string) (float64, error) {
	value, err := strconv.ParseFloat(text, 64)
	if err != nil || !(value >= 0) {
		return 0, errors.New("want a number from 0 on")
	}
	return value, nil
}

// ReadFile parses a file, and names it in the error.
func ReadFile[T any](path string, read func(io.Reader) (*T, error)) (*T, error) {
	content, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = content.Close() }()
	parsed, err := read(content)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	return parsed, nil
}
