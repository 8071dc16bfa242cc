export const reload = (_req, _res, next) => next();
