"""The rgather explorer. Start it with `rgather app` or `streamlit run app.py`."""

from rgather.ui.shell.router import Route, serve

serve(
    [
        Route("", "Overview", "pages.home"),
        Route("tree", "Tree", "pages.tree"),
        Route("search", "Search", "pages.search"),
        Route("rounding", "Rounding", "pages.rounding"),
        Route("table", "Table", "pages.table"),
        Route("clusters", "Clusters", "pages.clusters"),
        Route("compare", "Compare", "pages.compare"),
        Route("learn", "Learn", "pages.learn"),
        Route("anonymise", "Anonymise", "pages.anonymise"),
    ]
)
