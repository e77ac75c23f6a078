"""Results in, Plotly figures and player scenes out, all as plain data. Nothing here knows Streamlit."""
