export function createSession(refresh, now = Date.now) {
  let token;

  return {
    async token() {
      if (!token || token.expiresAt <= now()) token = await refresh();
      return token.value;
    },
  };
}
