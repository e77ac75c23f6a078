"""The lessons as data: their text, live scenes, questions and worked examples. No Streamlit."""
