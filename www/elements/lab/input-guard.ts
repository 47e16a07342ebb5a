// Keeps the keys and touches that a lab uses away from the page around it. Slide decks and notebooks listen to the
// whole document, and cannot see that the focus is on a field inside a shadow root.
import { type Host, whileConnected } from "./lifetime.js";

const KEY_EVENTS = ["keydown", "keypress", "keyup"] as const;
const TOUCH_EVENTS = ["touchstart", "touchmove", "touchend", "pointerdown", "pointermove", "pointerup"];

const PRESSING_KEY = /^( |Enter)$/;
const MOVING_KEY = /^(Arrow.*|Home|End)$/;
/** A single character, or a key that edits text or helps to compose a character. */
const TYPING_KEY = /^(.|Backspace|Delete|Insert|Enter|Dead|Process|Unidentified)$/u;
/** What a text field does with Ctrl or ⌘: select all, the clipboard, undo, and moving or deleting by words. */
const EDITING_SHORTCUT = /^([acvxyz]|Arrow.*|Home|End|Backspace|Delete|Insert)$/i;
/** A presenter's clicker sends these. */
const PAGING_KEY = /^Page(Up|Down)$/;

export function guardInput(host: Host): void {
  /** The keys whose press was the lab's, so that their release is the lab's too. */
  const heldKeys = new Set<string>();
  // Stopping an event does not stop what the browser does with it, so fields and sliders still work.
  const guardKey = (event: KeyboardEvent): void => {
    const control = host.shadowRoot?.activeElement;
    // Behind a full screen, a deck would turn its slides unseen.
    if (event.composed && host.matches(":fullscreen")) event.stopImmediatePropagation();
    if (!control || !event.composed) return;
    if (event.type === "keydown") {
      if (browserUses(control, event) || viewUses(control, event)) heldKeys.add(event.code);
      else heldKeys.delete(event.code);
      if (PAGING_KEY.test(event.key) && control.matches("[type=range], select")) keepValue(event);
    }
    if (heldKeys.has(event.code)) event.stopImmediatePropagation();
  };
  for (const type of TOUCH_EVENTS) host.addEventListener(type, keepTouch, { passive: true });
  // The window sees an event first, even before a host such as JupyterLab that captures it on the document.
  whileConnected(host, (signal) => {
    for (const type of KEY_EVENTS) addEventListener(type, guardKey, { capture: true, signal });
  });
}

/** Whether the browser itself acts on this key while this control has the focus. */
function browserUses(control: Element, event: KeyboardEvent): boolean {
  const { key, ctrlKey, metaKey, altKey, shiftKey } = event;
  // Windows reports AltGr, which types characters, as Ctrl with Alt.
  const isShortcut = metaKey || (ctrlKey && !altKey);
  // Notebooks run a cell with Shift and Enter.
  if (key === "Enter" && shiftKey && !control.matches("textarea")) return false;
  if (control.matches("textarea, select, [type=text], [type=number]")) {
    if (event.isComposing) return true;
    return isShortcut ? EDITING_SHORTCUT.test(key) : TYPING_KEY.test(key) || MOVING_KEY.test(key);
  }
  if (isShortcut || altKey) return false;
  if (control.matches("button, summary, a, [type=checkbox], [type=file]")) return PRESSING_KEY.test(key);
  const scrolls = control.matches(".text") && control.scrollHeight > control.clientHeight;
  return (scrolls || control.matches("[type=range]")) && MOVING_KEY.test(key);
}

/** Offers the key to the lab's own views, in a copy that cannot leave the shadow root. A view that acts cancels it. */
function viewUses(control: Element, event: KeyboardEvent): boolean {
  const { key, code, ctrlKey, metaKey, altKey, shiftKey } = event;
  const copy = { key, code, ctrlKey, metaKey, altKey, shiftKey, bubbles: true, cancelable: true };
  const isUsed = !control.dispatchEvent(new KeyboardEvent("keydown", copy));
  if (isUsed) event.preventDefault();
  return isUsed;
}

/** Turning the slide must not also move the slider that was last touched. The host has its turn first. */
function keepValue(event: KeyboardEvent): void {
  const cancel = (arrived: Event): void => {
    if (arrived === event) event.preventDefault();
  };
  addEventListener("keydown", cancel, { once: true });
}

/** A finger that drags within the lab is no swipe to the next slide. The page still scrolls. */
function keepTouch(event: Event): void {
  if (!("pointerType" in event) || event.pointerType !== "mouse") event.stopPropagation();
}
