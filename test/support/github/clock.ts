let counter = 0;
export const tick = () => ++counter;
export const newId = (kind) => `${kind}_${tick()}`;
/** Each call gives a later time than the last. */
export const now = () => new Date(Date.now() + tick()).toISOString();
