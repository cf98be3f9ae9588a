"""The functions that `soilcompact` exports; the command line and the web app call the same ones."""
