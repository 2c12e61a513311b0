package pgserver

import "syscall"

// memoryFolder returns a folder in memory that has ample room, or "". A container's is often 64 MB.
func memoryFolder() string {
	const folder, ample, writable = "/dev/shm", 6 << 30, 2
	var fs syscall.Statfs_t
	if syscall.Statfs(folder, &fs) != nil || syscall.Access(folder, writable) != nil || fs.Bavail*uint64(fs.Bsize) < ample {
		return ""
	}
	return folder
}
