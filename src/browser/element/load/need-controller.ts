import type { ReactiveController, ReactiveControllerHost } from '@lit/reactive-element';
import { NeedWatch, type NeedClient } from '../../measure/need-watch.js';

interface NeedHost extends HTMLElement, ReactiveControllerHost {
  decode(): Promise<void>;
}

/** Every element in the document, in shadow roots too. */
export const connected = new Set<NeedHost>();

/** Measures an `<mri-img>` for as long as it is in a document. */
export class NeedController extends NeedWatch implements ReactiveController {
  declare readonly host: NeedHost;

  constructor(host: NeedHost, client: NeedClient, prepare: (hasChanged: boolean) => void) {
    super(host, client, prepare);
    host.addController(this);
  }

  hostConnected(): void {
    connected.add(this.host);
    this.start();
  }

  hostDisconnected(): void {
    connected.delete(this.host);
    this.stop();
  }

  hostUpdated(): void {
    this.update();
  }
}
