/** In production nothing reloads, and zassets/dev is never loaded. */
export const reload = (_req, _res, next) => next();
