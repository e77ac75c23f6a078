"""Readers of rows and columns: delimited text, outlines, workbooks and DataFrames."""
