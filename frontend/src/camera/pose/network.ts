// What the pipeline asks of a neural network, whatever runs it.

/** A square RGB picture in, and the outputs in the model's order. */
export type Network = (input: Float32Array<ArrayBuffer>) => Promise<Float32Array[]>;

export interface Networks {
  detector: Network;
  landmarks: Network;
}

export function sigmoid(logit: number): number {
  return 1 / (1 + Math.exp(-logit));
}
