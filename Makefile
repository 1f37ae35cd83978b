PG_CONFIG ?= pg_config

# PostgreSQL's programs are often not on the PATH, so the importer gets a link here, unless this is empty.
COMMAND_DIR ?= /usr/local/bin

# The source tree, which is not the current directory in a VPATH build.
top := $(dir $(firstword $(MAKEFILE_LIST)))
sources = $(sort $(patsubst $(top)%,%,$(wildcard $(addprefix $(top),$(1)))))

# The C++ files of a folder are compiled as one, which takes less than half the time.
CORE_OBJS := $(addsuffix all.o,$(sort $(dir $(call sources,src/*.cpp src/*/*.cpp))))
GLUE_OBJS := $(patsubst %.c,%.o,$(call sources,src/pg/*.c src/postgis/*.c src/shared/*.c))
IMPORTER_OBJS := tools/importer/all.o
VERSION_NUMBER := $(shell sed -n "s/^default_version = '\(.*\)'/\1/p" $(top)kdsp.control)

MODULE_big = kdsp
OBJS = $(CORE_OBJS) $(GLUE_OBJS)
EXTENSION := $(basename $(call sources,*.control))
DATA := $(call sources,sql/*--*.sql)

# The extension needs none of the importer's libraries.
IMPORTER_HEADERS = osmium/version.hpp protozero/version.hpp expat.h zlib.h bzlib.h libpq-fe.h
IMPORTER_CPPFLAGS = -I$(shell $(PG_CONFIG) --includedir)
ifeq ($(shell $(CXX) $(IMPORTER_CPPFLAGS) $(addprefix -include ,$(IMPORTER_HEADERS)) -xc++ -M /dev/null >/dev/null 2>&1 && echo found),found)
SCRIPTS_built = kdsp-import-osm
else ifneq ($(filter install,$(MAKECMDGOALS)),)
$(info kdsp-import-osm is left out. It needs libosmium and libpq: see doc/import.md.)
endif

REGRESS := $(basename $(notdir $(call sources,test/sql/*.sql)))
REGRESS_OPTS = --inputdir=$(top)test --load-extension=kdsp
ifeq ($(wildcard $(shell $(PG_CONFIG) --sharedir)/extension/postgis.control),)
REGRESS := $(filter-out postgis%,$(REGRESS))
endif

PG_CPPFLAGS = -I$(top)include -DKDSP_VERSION='"$(VERSION_NUMBER)"'
PG_CFLAGS = -Wno-declaration-after-statement
SHLIB_LINK = -lstdc++ -lm
EXTRA_CLEAN = $(OBJS:.o=.d) kdsp-import-osm $(IMPORTER_OBJS) $(IMPORTER_OBJS:.o=.d)

override with_llvm = no
PGXS := $(shell $(PG_CONFIG) --pgxs)
include $(PGXS)

# The core takes the server's warning and hardening flags but none of its include paths, so it
# cannot reach a PostgreSQL header. Without fused multiply-adds, ties fall alike on every CPU.
CORE_FLAGS = $(filter-out -fno-strict-aliasing -fwrapv -fexcess-precision=%,$(CXXFLAGS)) \
	$(filter -D_FORTIFY_SOURCE%,$(CPPFLAGS)) -I$(top)include -std=c++20 -O3 -DNDEBUG \
	-ffp-contract=off -fPIC -fvisibility=hidden -fvisibility-inlines-hidden

$(IMPORTER_OBJS): CORE_FLAGS += $(IMPORTER_CPPFLAGS) -O2
folder_sources = $(addprefix $(top),$(call sources,$(1)/*.cpp))
.SECONDEXPANSION:
$(CORE_OBJS) $(IMPORTER_OBJS): %/all.o: $$(call folder_sources,$$*)
	@$(MKDIR_P) $(@D)
	$(CXX) $(CORE_FLAGS) -MMD -MP -c -o $@ $(addprefix -include ,$(call folder_sources,$*)) -xc++ - </dev/null

$(GLUE_OBJS): %.o: %.c
	@$(MKDIR_P) $(@D)
	$(COMPILE.c) -MMD -MP -o $@ $<

src/pg/module.o: $(top)kdsp.control

# Processes share a graph only if their libraries are the same.
OTHER_OBJS = $(filter-out src/shared/build_id.o,$(OBJS))
src/shared/build_id.o: $(OTHER_OBJS)
src/shared/build_id.o: private override CPPFLAGS += -DKDSP_BUILD="\"$$(cat $(OTHER_OBJS) | cksum)\""

kdsp-import-osm: $(IMPORTER_OBJS)
	$(CXX) -o $@ $^ $(LDFLAGS) $(LDFLAGS_EX) -lpq -lexpat -lz -lbz2 -pthread

.PHONY: link-importer unlink-importer
install: $(if $(SCRIPTS_built),link-importer)
importer = $(bindir)/kdsp-import-osm
importer_link = $(DESTDIR)$(COMMAND_DIR)/kdsp-import-osm
link-importer:
ifneq ($(filter-out $(bindir),$(COMMAND_DIR)),)
	$(MKDIR_P) '$(DESTDIR)$(COMMAND_DIR)' && ln -sf '$(importer)' '$(importer_link)' || echo 'Add $(bindir) to your PATH.'
endif

uninstall: unlink-importer
unlink-importer:
	test "$$(readlink '$(importer_link)')" != '$(importer)' || rm '$(importer_link)'

ifneq ($(PORTNAME),darwin)
SHLIB_LINK += -Wl,--version-script=$(top)src/pg/exports.map
$(shlib): $(top)src/pg/exports.map
endif

-include $(OBJS:.o=.d) $(IMPORTER_OBJS:.o=.d)

# The committed sources, as a tarball that PGXN takes.
.PHONY: dist
dist:
	git -C $(top) archive --prefix=kdsp-$(VERSION_NUMBER)/ -o $(CURDIR)/kdsp-$(VERSION_NUMBER).tar.gz HEAD
