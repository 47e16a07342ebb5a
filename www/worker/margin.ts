/** The quiet zone around a QR code, in modules. */
export const MARGIN = 4;
