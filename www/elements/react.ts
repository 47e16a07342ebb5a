// Tells React's TSX about our tags. Without React's types installed, this declares nothing that is used.
import type { Progress } from "../api/types.js";
import type {
  DoneDetail,
  FigureName,
  FrameDenoiserElement,
  FrameSettings,
  QrDenoiserElement,
  QrSettings,
} from "./public.js";

/** A bound input gives text, and gives "" when it is emptied. */
type SettingProps<S> = {
  [K in keyof S]?: S[K] | (S[K] extends number ? string : S[K] extends string ? "" : never) | null;
};

type LabProps<Elements, Lab extends { data: unknown }, S> = SettingProps<S> &
  (Elements extends { div: infer DivProps } ? Omit<DivProps, "ref" | keyof S> : unknown) & {
    ref?: { current: Lab | null } | ((lab: Lab | null) => void) | null;
    data?: Lab["data"];
    "ondenoiser-step"?: (event: CustomEvent<Progress>) => void;
    "ondenoiser-done"?: (event: CustomEvent<DoneDetail>) => void;
  };

type FigureProps<Elements> = { name: FigureName } & (Elements extends { div: infer DivProps }
  ? DivProps
  : unknown);

declare module "react" {
  namespace JSX {
    interface IntrinsicElements {
      "qr-denoiser": LabProps<this, QrDenoiserElement, QrSettings>;
      "frame-denoiser": LabProps<this, FrameDenoiserElement, FrameSettings>;
      "denoiser-figure": FigureProps<this>;
    }
  }
}
