package store

import (
	"context"

	"gocloud.dev/blob"
)

// tagName is the key in an object's metadata. Azure allows no hyphen there.
const tagName = "imfilterjob"

func (bucket) Admit(context.Context, string) error { return nil }

func (b bucket) Put(ctx context.Context, key string, data []byte, claim Claim) error {
	tagged := blob.WriterOptions{Metadata: map[string]string{tagName: claim.Tag}}
	if claim.Replace {
		return b.upload(ctx, key, data, tagged)
	}
	if !b.lacksIfNotExist.Load() {
		ifVacant := tagged
		ifVacant.IfNotExist = true
		switch err := b.upload(ctx, key, data, ifVacant); {
		case isNotImplemented(err):
			b.lacksIfNotExist.Store(true) // looking first is the best that such a server allows
		case !isOccupied(err):
			return err
		}
	}
	tag, exists, err := b.TagOf(ctx, key)
	switch {
	case err != nil:
		return err
	case !exists:
		return b.upload(ctx, key, data, tagged)
	case tag == claim.Tag: // an earlier try has landed, though its answer was lost
		return nil
	}
	return ErrTaken
}

// TagOf takes an empty object for none, as in a folder, and Put replaces it.
func (b bucket) TagOf(ctx context.Context, key string) (tag string, exists bool, err error) {
	attributes, err := b.attributes(ctx, key)
	if err != nil || attributes.Size == 0 {
		return "", false, unlessMissing(err)
	}
	return attributes.Metadata[tagName], true, nil
}
