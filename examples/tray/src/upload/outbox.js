export function createOutbox(upload) {
  const waiting = [];

  return {
    add: (photo) => waiting.push(photo),
    size: () => waiting.length,
    async drain() {
      while (waiting.length > 0) {
        await upload(waiting.shift());
      }
    },
  };
}
