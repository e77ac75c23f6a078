// What clicks mean on every page.

const isPresenting = () => document.documentElement.classList.contains("rg-presenting");

// A slider or list that kept the focus after the mouse had used it would swallow a clicker's keys.
function releaseFocus({ target }) {
  if (!isPresenting() || !target.closest?.("[data-testid=stSlider], [role=option]")) return;
  setTimeout(() => document.activeElement?.blur(), 100);
}

// A button that clears an option makes way for the next, which a double click would clear as well.
function ignoreSecondClick(event) {
  if (event.detail > 1 && event.target.closest(".st-key-in-force")) event.stopPropagation();
}

// In the capture phase, so before Streamlit has its turn.
document.body.addEventListener("pointerup", releaseFocus, true);
document.body.addEventListener("click", ignoreSecondClick, true);
