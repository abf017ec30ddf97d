CFLAGS ?= -std=c11 -Wall -Wextra -O2
LIBRARY = src/greeting.c
HEADERS = src/greeting.h

build/app: src/main.c $(LIBRARY) $(HEADERS)
	mkdir -p build
	$(CC) $(CFLAGS) -o $@ src/main.c $(LIBRARY)

build/greeting_test: tests/greeting_test.c $(LIBRARY) $(HEADERS)
	mkdir -p build
	$(CC) $(CFLAGS) -Isrc -o $@ tests/greeting_test.c $(LIBRARY)

test: build/greeting_test
	build/greeting_test

clean:
	rm -rf build

.PHONY: test clean
