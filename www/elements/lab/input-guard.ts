// Keeps the keys and touches that a lab uses away from the page around it. Slide decks and notebooks listen to the
// whole document, and cannot see that the focus is on a field inside a shadow root.
import type { ReactiveController, ReactiveControllerHost } from "lit";

const KEY_EVENTS = ["keydown", "keypress", "keyup"] as const;
const TOUCH_EVENTS = [
  "touchstart",
  "touchmove",
  "touchend",
  "pointerdown",
  "pointermove",
  "pointerup",
] as const;

const PRESSING_KEY = /^( |Enter)$/;
const MOVING_KEY = /^(Arrow.*|Home|End)$/;
/** A single character, or a key that edits text or helps to compose a character. */
const TYPING_KEY = /^(.|Backspace|Delete|Insert|Enter|Dead|Process|Unidentified)$/u;
/** What a text field does with Ctrl or ⌘: select all, the clipboard, undo, and moving or deleting by words. */
const EDITING_SHORTCUT = /^([acvxyz]|Arrow.*|Home|End|Backspace|Delete|Insert)$/i;
/** A presenter's clicker sends these. */
const PAGING_KEY = /^Page(Up|Down)$/;

export class InputGuard implements ReactiveController {
  /** The keys whose press was the lab's, so that their release is the lab's too. */
  readonly #heldKeys = new Set<string>();
  readonly #host: ReactiveControllerHost & HTMLElement;

  constructor(host: ReactiveControllerHost & HTMLElement) {
    this.#host = host;
    host.addController(this);
    for (const type of TOUCH_EVENTS) host.addEventListener(type, keepTouch, { passive: true });
  }

  /** The window sees an event first, even before a host such as JupyterLab that captures it on the document. */
  hostConnected(): void {
    for (const type of KEY_EVENTS) addEventListener(type, this.#guardKey, { capture: true });
  }

  hostDisconnected(): void {
    for (const type of KEY_EVENTS) removeEventListener(type, this.#guardKey, { capture: true });
  }

  /** Stopping an event does not stop what the browser does with it, so fields and sliders still work. */
  readonly #guardKey = (event: KeyboardEvent): void => {
    const control = this.#host.shadowRoot?.activeElement;
    // Behind a full screen, a deck would turn its slides unseen.
    if (event.composed && this.#host.matches(":fullscreen")) event.stopImmediatePropagation();
    if (!control || !event.composed) return;
    if (event.type === "keydown") {
      if (browserUses(control, event) || viewUses(control, event)) this.#heldKeys.add(event.code);
      else this.#heldKeys.delete(event.code);
      if (PAGING_KEY.test(event.key) && control.matches("[type=range], select")) keepValue(event);
    }
    if (this.#heldKeys.has(event.code)) event.stopImmediatePropagation();
  };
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
function keepTouch(event: TouchEvent | PointerEvent): void {
  if (!("pointerType" in event) || event.pointerType !== "mouse") event.stopPropagation();
}
