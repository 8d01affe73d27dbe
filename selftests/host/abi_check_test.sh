#!/bin/bash
# SPDX-License-Identifier: GPL-2.0
#
# The ABI check of make lint tells a break from an addition, on a library of a few lines.

# shellcheck source=selftests/lib/tap.sh
. "$SERCOS_SRC/selftests/lib/tap.sh"

abi=$SERCOS_SRC/tools/lint/abi

# describe SED-SCRIPT: the library, after that edit to its sources.
describe()
{
	mkdir -p include
	sed "$1" >include/public.h <<-END
		enum stop { NONE, LATE, JUMP };
		struct status { int phase; short cycle; enum stop stop; int reserved[4]; };
		/*
		 * struct plan - allocated by the library, and may grow
		 */
		struct plan { long first; int last; };
		struct point { int x; };
		struct ring;
	END
	sed "$1" >public.h <<<'struct ring { int hidden; };'
	sed "$1" >library.c <<-END
		#include "include/public.h"
		#include "public.h"
		int get(struct ring *ring, struct status *status) { return 0; }
		int draw(struct plan *plan, struct point *point) { return 0; }
		int down(int id) { return 0; }
	END
	cc -g -shared -fPIC -o library.so library.c && "$abi" describe library.so include
}

passes()
{
	describe "$2" >current
	expect "$1 passes" 0 '^$' '^$' "$abi" compare released current include
}

fails()
{
	describe "$2" >current
	expect "$1 fails" 1 '' 'This breaks programs' "$abi" compare released current include
}

describe '' >released
passes "a new function" 's/^int down.*/& int up(void) { return 0; }/'
passes "a new enumerator" 's/JUMP/JUMP, LOST/'
passes "a member in the reserved room" 's/int reserved.4./int added; int reserved[3]/'
passes "a change to an opaque type" 's/int hidden/long other, hidden/'
passes "growth at the end of a structure that may" 's/int last;/& int padding; long more;/'
fails "growth in its middle" 's/int last;/int more; &/'
fails "the loss of its last member" 's/int last;//'
fails "a wider last member" 's/int last/long last/'
fails "growth of any other structure" 's/int x;/& int y;/'
fails "a lost function" '/^int down/d'
fails "a wider argument" 's/int id/long id/'
fails "a renumbered enumerator" 's/LATE, JUMP/JUMP, LATE/'
fails "a wider member" 's/short cycle/int cycle/'
fails "a moved member" 's/int phase; short cycle/short cycle; int phase/'
fails "outgrowing the reserved room" 's/int reserved/int added; &/'
is "the committed description names no absolute path" \
	"$(grep -c '="/' "$SERCOS_SRC/lib/libsercos.abi")" 0
finish
