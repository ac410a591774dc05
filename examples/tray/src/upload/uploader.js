export function createUploader({ session, send }) {
  return async function upload(photo) {
    const token = await session.token();
    return send(photo, token);
  };
}
