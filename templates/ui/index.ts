import { arrowToRows } from '@shenas/sdk/arrow';
import { errorToMessage } from '@shenas/sdk/browser';

/** The default dashboard's key, so that the person stays signed in when the ui changes. */
const tokenKey = 'shenas.token';
const form = document.querySelector('form') as HTMLFormElement;
const output = document.querySelector('output') as HTMLOutputElement;

/** /api/openapi.json describes every route. */
async function post(path: string, body: object): Promise<Response> {
  const response = await fetch(path, {
    method: 'POST',
    headers: {
      'content-type': 'application/json',
      authorization: `Bearer ${localStorage.getItem(tokenKey)}`,
    },
    body: JSON.stringify(body),
  });
  if (response.status === 401) throw new Error('Sign in with the link that "shenasctl open" prints.');
  if (!response.ok) throw new Error((await response.json()).error.message);
  return response;
}

/** A sign-in link ends in `#code=`, which can be exchanged for the token once. */
async function signIn(): Promise<void> {
  const code = new URLSearchParams(location.hash.slice(1)).get('code');
  if (code === null) return;
  history.replaceState(null, '', location.pathname);
  const { token } = await (await post('/api/sign-in', { code })).json();
  localStorage.setItem(tokenKey, token);
}

async function show(): Promise<void> {
  try {
    await signIn();
    const response = await post('/api/query', { sql: new FormData(form).get('sql') });
    const rows = arrowToRows(new Uint8Array(await response.arrayBuffer()));
    output.textContent = rows.map((row) => JSON.stringify(row)).join('\n') || 'No rows.';
  } catch (error) {
    output.textContent = errorToMessage(error);
  }
}

form.addEventListener('submit', (event) => {
  event.preventDefault();
  void show();
});
window.addEventListener('hashchange', () => void show());
void show();
