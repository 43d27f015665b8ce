/**
 * The sizes at which the line solver changes method, or cuts its work into pieces. None affects whether a proof holds,
 * and tests lower them all. "Deserts" are the lines of the benchmark's `deserts` part.
 */
export const TUNING = {
  /** Tries each of the sweep's cuts on every island, where otherwise each must pay for itself. */
  eagerCuts: false,
  /** The steps an island that the sweep may take before burns are counted. Ordinary lines take 4 to 30. */
  stepsBeforeCounting: 40,
  /** The same before the band search. The sweep is the quicker on `scarce-fast-swim`, where it takes 700. */
  stepsBeforeBand: 1000,
  /** Islands a block of the cost-to-go bound. Shorter ones lose more at their ends, longer ones inside. From deserts. */
  block: 512,
  /** Islands between prunings. Shorter stretches reload tiles more often, longer ones widen the band. From deserts. */
  stretch: 1024,
  /** Tiles in the beam that finds the first route. From deserts. */
  beamTiles: 8,
  /** Islands whose burns a traceback holds in full: 4 MB. */
  tracedIslands: 2 ** 14,
  /** Memory for the band, and for what its traceback needs. Together they fit the solve function's memory. */
  tileBytes: 400 * 2 ** 20,
  streamBytes: 32 * 2 ** 20,
};

export type Tuning = typeof TUNING;
