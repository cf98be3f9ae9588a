"""The web app. It keeps the record and draws the pages; every number comes from the library."""
