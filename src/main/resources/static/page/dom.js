// Users' text reaches the page through textContent and attributes only.

export const byId = (id) => document.getElementById(id);

/** A copy of a template: its element as `root`, and each data-part by its name. */
export function stamp(templateId) {
  const root = document.importNode(byId(templateId).content.firstElementChild, true);
  const parts = [...root.querySelectorAll('[data-part]')].map((part) => [part.dataset.part, part]);
  return { root, ...Object.fromEntries(parts) };
}

/** Tells a screen reader. */
export function announce(text) {
  byId('announcer').textContent = text;
}

export function copyOnClick(button, getText) {
  const label = button.textContent;
  button.addEventListener('click', async () => {
    const outcome = (await copy(getText())) ? 'Copied' : 'Not copied';
    button.style.minWidth = `${button.offsetWidth}px`;
    button.textContent = outcome;
    announce(outcome);
    setTimeout(() => (button.textContent = label), 1500);
  });
}

async function copy(text) {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    // A page served over plain HTTP from another machine has no navigator.clipboard.
    const fill = (event) => {
      event.clipboardData.setData('text/plain', text);
      event.preventDefault();
    };
    document.addEventListener('copy', fill);
    const copied = document.execCommand('copy');
    document.removeEventListener('copy', fill);
    return copied;
  }
}
