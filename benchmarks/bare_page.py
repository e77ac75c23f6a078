"""The yardstick for the app: one chart, and the two controls that the benchmark moves."""

import plotly.graph_objects as go
import streamlit as st

r = st.sidebar.number_input("r", 1, 1000, 100)
epsilon = st.sidebar.select_slider("ε", (0.01, 0.02, 0.05, 0.1, 0.25, 0.5, 1.0), 0.5)
st.plotly_chart(go.Figure(go.Scatter(x=[1, 2, 3], y=[1, r, 100 * epsilon])))
