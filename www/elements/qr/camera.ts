// "Use camera": shows the video until a code reads whole, or the user takes the picture.
import { html, nothing } from "lit";
import type { Work } from "../../state/engine.js";
import { openedPhoto, type QrLab } from "../../state/qr/rules.js";
import { examine } from "../../state/qr/scene.js";
import { sleep } from "../../state/signals.js";
import type { Intake, Opened } from "../../state/types.js";
import { button, type Part } from "../controls/controls.js";
import type { Context } from "../lab/settings-element.js";

const PAUSE_MS = 300;
const REFUSED = "The camera was refused. Allow it in the browser's site settings, or upload a photo instead.";
const ABSENT = "No camera was found. Upload a photo instead.";
const CAUSES: Record<string, string> = {
  NotAllowedError: REFUSED,
  SecurityError: REFUSED,
  NotFoundError: ABSENT,
  OverconstrainedError: ABSENT,
  NotReadableError: "The camera could not be started. Another program may be using it.",
};

const NAME = "The camera's picture";

/** It is on only while it is the lab's intake, so whatever takes its place turns it off. */
export class Camera {
  #video: HTMLVideoElement | undefined;
  #isWanted = false;

  constructor(private readonly changed: () => void) {}

  intake(): Intake<QrLab> {
    return { kind: "camera", name: NAME, read: (work) => this.#watch(work) };
  }

  render({ state, experiment }: Context<QrLab>): Part {
    if (state.intake?.kind !== "camera") return nothing;
    const take = (): void => {
      this.#isWanted = true;
    };
    // The browser's question may go unanswered for ever, so the camera can be closed before it is open.
    return html`<div class="camera stack">${this.#video}
      <div class="row">
        ${button("Close the camera", () => experiment.stopIntake())}${this.#video ? button("Take the picture", take) : nothing}
        <span class="hint" role="status">${this.#video ? "A code is taken by itself as soon as it reads." : "Waiting for permission to use the camera…"}</span>
      </div>
    </div>`;
  }

  async #watch(work: Work): Promise<Opened<QrLab>> {
    const stream = await openStream();
    const stop = (): void => {
      for (const track of stream.getTracks()) track.stop();
      if (this.#video?.srcObject === stream) this.#video = undefined;
    };
    if (work.signal.aborted) stop();
    work.signal.throwIfAborted();
    work.signal.addEventListener("abort", stop);
    const video = Object.assign(document.createElement("video"), {
      muted: true,
      playsInline: true,
      ariaLabel: "The camera's view",
      srcObject: stream,
    });
    this.#video = video;
    this.#isWanted = false;
    this.changed();
    await video.play();
    while (stream.active) {
      // Only a still is worth the slow ways.
      const isStill: boolean = this.#isWanted;
      const photo = await examine(work, await createImageBitmap(video), NAME, { quick: !isStill });
      if (isStill || photo.scan.failures.length === 0) return openedPhoto(photo);
      photo.bitmap.close();
      await sleep(PAUSE_MS);
    }
    throw new Error("The camera was disconnected.");
  }
}

async function openStream(): Promise<MediaStream> {
  // The interface is absent, and not just refused, on pages that are not secure.
  if (!navigator.mediaDevices?.getUserMedia)
    throw new Error("The camera works only on https pages and on localhost. Upload a photo instead.");
  try {
    return await navigator.mediaDevices.getUserMedia({
      video: { facingMode: "environment", width: { ideal: 1920 } },
    });
  } catch (error) {
    throw new Error(
      CAUSES[(error as DOMException).name] ??
        `The camera could not be used (${error}). Upload a photo instead.`,
    );
  }
}
