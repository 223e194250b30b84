// Package bench has the benchmarks of every engine, in ns per pixel:
//
//	go test ./bench -bench .
//
// Command papers repeats the papers' experiments, and command files times whole commands against
// vips. Command compare sets two commits side by side. Command peers, a module of its own,
// compares with other libraries.
package bench
