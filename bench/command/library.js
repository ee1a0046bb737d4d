// What `analyze` does for RMS and peak, as a program. Plain JavaScript, so that no loader is timed.
import { rss220 } from 'limitline';
import { measure } from 'limitline/operators';
import { fromFile } from 'limitline/sources';
import { lastValueFrom } from 'rxjs';

const blocks$ = fromFile(process.argv[2], { sampleRateHz: 245.76e6, centerHz: 6489.6e6 });
const options = { limits: rss220.indoor, setup: { fullScaleDbm: -30 } };
console.log(JSON.stringify(await lastValueFrom(blocks$.pipe(measure(options)))));
