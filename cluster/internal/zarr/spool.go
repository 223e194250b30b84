package zarr

// pageSize is small, since the piece of a small chunk takes a page too.
const pageSize = 4 << 10

type page = [pageSize]byte

// spool has the rows of a piece one after another. Pages of one size can be used again, so that
// pieces of all sizes come and go without garbage.
type spool struct {
	pages []*page
	at    int // in bytes
}

// next is the following bytes of one page, at most so many.
func (s *spool) next(most int) []byte {
	rest := s.pages[s.at/pageSize][s.at%pageSize:]
	rest = rest[:min(most, len(rest))]
	s.at += len(rest)
	return rest
}

// write appends length bytes of a chunk. It splits no sample, since a page has whole ones.
func (s *spool) write(src rowSource, offset, length int) error {
	for end := offset + length; offset < end; {
		part := s.next(end - offset)
		if err := src.read(part, offset); err != nil {
			return err
		}
		offset += len(part)
	}
	return nil
}

// read gives the rows in the order in which they were written.
func (s *spool) read(dst []byte, _ int) error {
	for len(dst) > 0 {
		dst = dst[copy(dst, s.next(len(dst))):]
	}
	return nil
}
