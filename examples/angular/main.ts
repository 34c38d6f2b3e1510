import { Component, CUSTOM_ELEMENTS_SCHEMA, provideZonelessChangeDetection, signal } from '@angular/core';
import { bootstrapApplication } from '@angular/platform-browser';
import 'mri-img';

@Component({
  selector: 'app-root',
  schemas: [CUSTOM_ELEMENTS_SCHEMA],
  template: `
    <mri-img
      [src]="coin().src"
      alt="Coin"
      [width]="coin().width"
      (mri-variant)="shown.set($event.detail.width + ' px')"
    />
    <button (click)="coin.set({ src: '/img/eth.png', width: 128 })">Next</button>
    <output>{{ shown() }}</output>
  `,
})
export class App {
  readonly coin = signal({ src: '/img/btc.png', width: 64 });
  readonly shown = signal('');
}

void bootstrapApplication(App, { providers: [provideZonelessChangeDetection()] });
