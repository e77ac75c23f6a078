"""The course as data: its text, live scenes, questions and worked examples. No Streamlit.

`model` says what a lesson is made of, and `course/` holds the lessons, one to a file or folder. The other
modules are what several lessons share, and the two games.
"""
