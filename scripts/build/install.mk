# The targets that install and uninstall the program, and build the Debian package.

.PHONY: install uninstall deb

PREFIX ?= /usr/local
# Set with =, since some systems export a NAME of their own. The command line still wins.
NAME = matlab
export DESTDIR PREFIX NAME

install: $(PROGRAM)
	@sh scripts/build/install.sh install $(PROGRAM)

uninstall:
	@sh scripts/build/install.sh uninstall

deb: $(PROGRAM)
	@SETUP_GOAL=deb $(PACKAGES) check deb
	@sh scripts/build/deb.sh $(PROGRAM) $(BUILD)
