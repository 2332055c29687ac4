import { request } from 'node:http';
import { buffer } from 'node:stream/consumers';

function ask(action: string, body: string | Uint8Array = '') {
  return new Promise<Buffer>((resolve, reject) => {
    request(`${process.env.FAR_END}/${action}`, { method: 'POST', agent: false }, (response) => {
      buffer(response).then(
        (bytes) => (response.statusCode === 200 ? resolve(bytes) : reject(new Error(String(bytes)))),
        reject,
      );
    })
      .on('error', reject)
      .end(body);
  });
}

/** The device behind COM12: a pty on the Linux side. */
export const far = {
  plug: async () => void (await ask('plug')),
  unplug: async () => void (await ask('unplug')),
  send: async (data: string | Uint8Array) => void (await ask('send', data)),
  sendSteadily: async (plan: object) => void (await ask('sendSteadily', JSON.stringify(plan))),
  receive: (count: number) => ask('receive', String(count)),
  /** The words of `stty -a`. */
  flags: async () => String(await ask('flags')).split(' '),
};
