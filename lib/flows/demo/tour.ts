export async function runTour(o: { keep: boolean; show: (t: string) => void }) {
  return { folder: String(o.keep) };
}
