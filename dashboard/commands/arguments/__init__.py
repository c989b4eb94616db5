"""The commands' arguments, by method. Nothing slow to import belongs here, so that --help is quick."""
