package main

import (
	"context"
	"flag"
	"fmt"
	"path/filepath"
	"strings"

	"github.com/imfilter/imfilter/grid"
	"github.com/imfilter/imfilter/imageio"
	"github.com/imfilter/imfilter/volterra"
)

func trainFlags(flags *flag.FlagSet) action {
	var options imageio.Options
	window := flags.Int("window", 3, "the window's `width` and height, up to 8")
	ridge := flags.Float64("ridge", 1e-6, "the `pull` towards the filter that changes nothing; more helps when examples are few")
	limitFlag(flags, &options)
	return func(c *console, files []string) error {
		if len(files) < 3 || len(files)%2 == 0 {
			return usagef("want pairs of pictures, DEGRADED CLEAN, and then the file for the weights")
		}
		pictures, output := files[:len(files)-1], files[len(files)-1]
		if _, err := imageio.FormatOf(output); err == nil || strings.EqualFold(filepath.Ext(output), ".webp") {
			return usagef("%s is a picture's name: end with the file for the weights, such as weights.json", output)
		}
		if !(*ridge >= 0) {
			return usagef("-ridge is %v, want 0 or more", *ridge)
		}
		trainer, err := volterra.NewTrainer(*window, *window)
		if err != nil {
			return usagef("-window is %d: %w", *window, err)
		}
		for i := 0; i < len(pictures); i += 2 {
			c.progress(fmt.Sprintf("%d/%d %s", i/2+1, len(pictures)/2, filepath.Base(pictures[i])))
			if err := learn(c, trainer, pictures[i], pictures[i+1], options); err != nil {
				return err
			}
		}
		c.progress("")
		f, err := trainer.Fit(*ridge)
		switch {
		case err != nil:
			return err
		case output == stream:
			return f.Save(c.stdout)
		}
		return guarded(func(context.Context) error { return f.SaveFile(output) })
	}
}

func learn(c *console, trainer *volterra.Trainer, degradedPath, cleanPath string, options imageio.Options) error {
	degraded, err := c.open(degradedPath, options)
	if err != nil {
		return err
	}
	clean, err := c.open(cleanPath, options)
	if err != nil {
		return err
	}
	if len(degraded.Later) != len(clean.Later) {
		return fmt.Errorf("%s and %s have %d and %d frames", degradedPath, cleanPath, len(degraded.Later)+1, len(clean.Later)+1)
	}
	targets := clean.Frames()
	for i, frame := range degraded.Frames() {
		if err := trainer.Add(context.Background(), grid.FromImage(frame.Image), grid.FromImage(targets[i].Image)); err != nil {
			return fmt.Errorf("%s and %s: %w", degradedPath, cleanPath, err)
		}
	}
	return nil
}
