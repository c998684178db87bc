"""`index --explain`: every decision of a scan, as JSON Lines and as a page."""
