"""Reading the scripts that PP-OCRv6 lacks, with small heads on its frozen features."""
