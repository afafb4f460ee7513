import { Help, type Command, type Interfaces } from '@oclif/core';
import { isOutOfPlace } from '../presets/help.js';

/** Lists only what is of use in this repository. */
export default class RepositoryHelp extends Help {
  protected override formatCommands(commands: Command.Loadable[]): string {
    return super.formatCommands(commands.filter(({ id }) => !isOutOfPlace(id)));
  }

  protected override formatTopics(topics: Interfaces.Topic[]): string {
    return super.formatTopics(topics.filter(({ name }) => !isOutOfPlace(name)));
  }
}
