//go:build !linux

package piv

// openForWriting cannot tell on this system.
func openForWriting(string) bool { return false }
