/** Profiles of the turns that resume a method after a wait, for the balancer. */
import { Profile } from './plan.ts';

const RECENT = 8;

/** A resumed fiber has no handler to keep a profile on, so its profile is found by the place where it waited. */
export class ResumptionProfiles {
  private readonly all = new Map<string, Profile>();
  /** A look into the map would add a tenth to a short turn, so the latest places are searched first. */
  private readonly sites: string[] = [];
  private readonly profiles: Profile[] = [];
  private misses = 0;

  profileAt(site: string): Profile {
    const { sites } = this;
    for (let index = 0; index < sites.length; index++) if (sites[index] === site) return this.profiles[index]!;
    return this.recall(site);
  }

  private recall(site: string): Profile {
    let profile = this.all.get(site);
    if (!profile) this.all.set(site, (profile = new Profile()));
    const index = this.misses++ % RECENT;
    this.sites[index] = site;
    return (this.profiles[index] = profile);
  }
}
