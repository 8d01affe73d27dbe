// SPDX-License-Identifier: GPL-2.0
/*
 * The side door as a file, sercos_sim/ringN in debugfs: write a command, then read its answer
 * from the same descriptor.
 */
#include <linux/debugfs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>
#include <linux/uaccess.h>

#include "model/door.h"
#include "sim.h"

struct sim_visit {
	struct sercos_sim *sim;
	struct mutex lock; /* guards all below */
	struct model_reply reply;
	char text[MODEL_REPLY_SIZE];
	size_t length;
	loff_t taken;
};

static struct dentry *sim_directory;

static int sim_door_open(struct inode *inode, struct file *file)
{
	struct sim_visit *visit = kvzalloc(sizeof(*visit), GFP_KERNEL);

	if (!visit)
		return -ENOMEM;
	visit->sim = inode->i_private;
	mutex_init(&visit->lock);
	file->private_data = visit;
	return stream_open(inode, file);
}

static int sim_door_release(struct inode *inode, struct file *file)
{
	struct sim_visit *visit = file->private_data;

	mutex_destroy(&visit->lock);
	kvfree(visit);
	return 0;
}

static ssize_t sim_door_write(struct file *file, const char __user *from, size_t size, loff_t *pos)
{
	struct sim_visit *visit = file->private_data;
	struct sercos_sim *sim = visit->sim;
	char command[MODEL_COMMAND_SIZE];
	bool refused;

	if (size >= sizeof(command))
		return -E2BIG;
	if (copy_from_user(command, from, size))
		return -EFAULT;
	command[size] = '\0';

	mutex_lock(&visit->lock);
	raw_spin_lock_irq(&sim->lock);
	model_door_execute(sim->card, command, &visit->reply);
	raw_spin_unlock_irq(&sim->lock);
	visit->length = model_reply_text(&visit->reply, visit->text);
	visit->taken = 0;
	refused = visit->reply.error;
	mutex_unlock(&visit->lock);
	return refused ? -EINVAL : size;
}

static ssize_t sim_door_read(struct file *file, char __user *to, size_t size, loff_t *pos)
{
	struct sim_visit *visit = file->private_data;
	ssize_t result;

	mutex_lock(&visit->lock);
	result = simple_read_from_buffer(to, size, &visit->taken, visit->text, visit->length);
	mutex_unlock(&visit->lock);
	return result;
}

static const struct file_operations sim_door_fops = {
	.owner = THIS_MODULE,
	.open = sim_door_open,
	.release = sim_door_release,
	.write = sim_door_write,
	.read = sim_door_read,
};

/**
 * sercos_sim_door_create() - create a card's side door
 * @sim: a card with a ring id
 *
 * Return: the file, for debugfs_remove().
 */
struct dentry *sercos_sim_door_create(struct sercos_sim *sim)
{
	char name[20];

	snprintf(name, sizeof(name), "ring%d", sim->ring);
	return debugfs_create_file(name, 0600, sim_directory, sim, &sim_door_fops);
}

/**
 * sercos_sim_debugfs_init() - create the directory of the side doors
 */
void sercos_sim_debugfs_init(void)
{
	sim_directory = debugfs_create_dir("sercos_sim", NULL);
}

/**
 * sercos_sim_debugfs_exit() - remove that directory
 */
void sercos_sim_debugfs_exit(void)
{
	debugfs_remove(sim_directory);
}
