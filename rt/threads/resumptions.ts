import { Work } from './plan.ts';

const RECENT = 8;

/** The work of a method that goes on, by the place where it waited. */
export class Resumptions {
  private readonly all = new Map<string, Work>();
  /** A look into the map would add a tenth to a short turn, so the latest places are searched first. */
  private readonly sites: string[] = [];
  private readonly works: Work[] = [];
  private misses = 0;

  workAt(site: string): Work {
    const { sites } = this;
    for (let index = 0; index < sites.length; index++) if (sites[index] === site) return this.works[index]!;
    return this.recall(site);
  }

  private recall(site: string): Work {
    let work = this.all.get(site);
    if (!work) this.all.set(site, (work = new Work()));
    const index = this.misses++ % RECENT;
    this.sites[index] = site;
    return (this.works[index] = work);
  }
}
