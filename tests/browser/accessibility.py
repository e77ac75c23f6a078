"""The automated accessibility check, by axe-core."""

from axe_playwright_python.base import AXE_SCRIPT

# WCAG asks no contrast of a disabled control, but axe cannot tell that such a label belongs to one.
_DISABLED = "[data-testid=stWidgetLabel][disabled]"
_RUN = """async ([context, options]) => {
    const { violations } = await axe.run(context, { resultTypes: ["violations"], ...options });
    const serious = violations.filter(({ impact }) => ["serious", "critical"].includes(impact));
    return serious.flatMap(({ id, nodes }) =>
        nodes.map(({ html, failureSummary }) => `${id}: ${html.slice(0, 200)} ${failureSummary}`));
}"""


def serious_faults(page, colours_only=False):
    """What axe rates serious or critical on the whole page."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(AXE_SCRIPT)
    options = {"runOnly": ["color-contrast", "link-in-text-block"]} if colours_only else {}
    return page.evaluate(_RUN, [{"exclude": [_DISABLED]}, options])
