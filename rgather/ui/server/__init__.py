"""The server's start, and all that leans on Streamlit's internals."""
