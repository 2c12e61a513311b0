//go:build cgo

#include "_cgo_export.h"

#ifdef _WIN32
#include <windows.h>

static DWORD WINAPI serve(LPVOID unused) {
	pgflatServeCalls();
	return 0;
}

int pgflat_start_thread(size_t stack_size) {
	HANDLE thread = CreateThread(NULL, stack_size, serve, NULL, STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
	return thread != NULL && CloseHandle(thread);
}
#else
#include <pthread.h>

static void *serve(void *unused) {
	pgflatServeCalls();
	return NULL;
}

int pgflat_start_thread(size_t stack_size) {
	pthread_attr_t attr;
	pthread_t thread;
	if (pthread_attr_init(&attr) != 0) {
		return 0;
	}
	int started = pthread_attr_setstacksize(&attr, stack_size) == 0 &&
		pthread_attr_setdetachstate(&attr, PTHREAD_CREATE_DETACHED) == 0 &&
		pthread_create(&thread, &attr, serve, NULL) == 0;
	pthread_attr_destroy(&attr);
	return started;
}
#endif
