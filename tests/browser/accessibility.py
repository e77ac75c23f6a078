"""The automated accessibility check, by axe-core."""

from axe_playwright_python.base import AXE_SCRIPT

_RUN = """async (context) => {
    const { violations } = await axe.run(context, { resultTypes: ["violations"] });
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    return serious.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`));
}"""


def serious_faults(page, exclude=()):
    """What axe rates serious or critical, outside the elements that `exclude` selects."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    return page.evaluate(_RUN, {"exclude": list(exclude)})
