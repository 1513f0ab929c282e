import { stringifyJson } from '../http/json.ts';

/** Answers a pipe's request with a Response, or with any other value as JSON. Undefined is a 404. */
export type Responder = (request: Request, url: URL) => unknown;

export function responderToFetch(respond: Responder | undefined, requests: Request[]): typeof fetch {
  return async (input, init) => {
    const request = new Request(input, init);
    if (!respond)
      throw new Error(`The pipe called ${request.url}. Give the test a \`fetch\` that answers it.`);
    requests.push(request.clone());
    const answer = await respond(request, new URL(request.url));
    if (answer instanceof Response) return answer;
    if (answer === undefined) return new Response(null, { status: 404 });
    return new Response(stringifyJson(answer), { headers: { 'content-type': 'application/json' } });
  };
}
