// Whether subjects are being compared with each other. Workers and adapters inherit that through their environment.

/** While it is set, a map is written as `{ "$map": pairs }`, and a subject may rely on the samples of others. */
export const COMPARING = 'FRAMECHECK_COMPARING';

export const IS_COMPARING: boolean = Boolean(process.env[COMPARING]);
