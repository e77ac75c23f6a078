"""The rgather explorer. Start it with `rgather app` or `streamlit run app.py`."""

from rgather.ui.router import Route, serve

serve(
    [
        Route("", "Overview", "rgather.pages.home"),
        Route("tree", "Tree", "rgather.pages.tree"),
        Route("search", "Search", "rgather.pages.search"),
        Route("rounding", "Rounding", "rgather.pages.rounding"),
        Route("table", "Table", "rgather.pages.table"),
        Route("clusters", "Clusters", "rgather.pages.clusters"),
        Route("compare", "Compare", "rgather.pages.compare"),
        Route("learn", "Learn", "rgather.pages.learn"),
    ]
)
