/**
 * Runs in a browser that keeps an offline copy, and serves the dashboard's files when the gateway does not.
 * The page fills the cache (ui/offline/kept-files.ts). The API never passes through here.
 */
const patienceMs = 2_500;
/** A sleeping machine refuses nothing, it stays silent. Only the first file waits for it. */
let isGatewayAway = false;

self.addEventListener('install', () => self.skipWaiting());
self.addEventListener('activate', (event) => event.waitUntil(self.clients.claim()));
self.addEventListener('fetch', (event) => {
  const { origin, pathname } = new URL(event.request.url);
  if (event.request.method !== 'GET' || origin !== location.origin || pathname.startsWith('/api/')) return;
  // The cache must not be filled from itself.
  if (!event.request.headers.has('x-shenas-keep')) event.respondWith(answer(event.request, pathname));
});

async function answer(request, path) {
  const kept = await caches.match(path);
  const isFresh = request.mode === 'navigate' || !(isGatewayAway || path.startsWith('/engine/'));
  if (kept && !isFresh) return kept;
  const asked = fetch(request).then((response) => {
    // A proxy answers for a gateway that is down.
    isGatewayAway = [502, 503, 504].includes(response.status);
    return isGatewayAway && kept ? kept : response;
  });
  if (!kept) return asked;
  const silence = new Promise((resolve) => setTimeout(resolve, patienceMs));
  const response = await Promise.race([asked.catch(() => undefined), silence]);
  if (!response) isGatewayAway = true;
  return response ?? kept;
}
