import { Help, type Command, type Interfaces } from '@oclif/core';
import { inPlainWords, isPlainRepository, isPresetCommand, plainCommand } from '../presets/help.js';

/** Lists only what is of use in this repository, and in its words. */
export default class RepositoryHelp extends Help {
  override showCommandHelp(command: Command.Loadable): Promise<void> {
    return super.showCommandHelp(isPlainRepository() ? plainCommand(command) : command);
  }

  protected override formatCommands(commands: Command.Loadable[]): string {
    return super.formatCommands(
      isPlainRepository() ? commands.filter(({ id }) => !isPresetCommand(id)).map(plainCommand) : commands,
    );
  }

  protected override formatTopic(topic: Interfaces.Topic): string {
    return super.formatTopic(isPlainRepository() ? plainTopic(topic) : topic);
  }

  protected override formatTopics(topics: Interfaces.Topic[]): string {
    return super.formatTopics(
      isPlainRepository() ? topics.filter(({ name }) => !isPresetCommand(name)).map(plainTopic) : topics,
    );
  }
}

function plainTopic({ name, description }: Interfaces.Topic): Interfaces.Topic {
  return { name: inPlainWords(name), description: inPlainWords(description?.replace(/; also called .*/, '')) };
}
