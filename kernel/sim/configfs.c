// SPDX-License-Identifier: GPL-2.0
/*
 * Simulated cards are made with mkdir in configfs, described there, and switched on with "live".
 */
#include <linux/configfs.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/slab.h>

#include "sim.h"

/* configfs cuts a write off at PAGE_SIZE - 1 bytes, so one of that size may be incomplete. */
#define LONGEST_DRIVES 4094
#define LARGEST_PPM    1000

struct sim_item {
	struct config_item item;
	struct mutex lock; /* guards all below */
	char *drives;
	bool dma;
	int follows;
	int ppm;
	bool removed;
	char error[MODEL_ERROR_SIZE];
	struct sercos_sim *live;
};

static struct sim_item *to_sim_item(struct config_item *item)
{
	return container_of(item, struct sim_item, item);
}

static ssize_t sim_drives_show(struct config_item *item, char *page)
{
	struct sim_item *card = to_sim_item(item);
	ssize_t length;

	mutex_lock(&card->lock);
	length = scnprintf(page, LONGEST_DRIVES + 2, "%s\n", card->drives ?: "");
	mutex_unlock(&card->lock);
	return length;
}

static int sim_set_drives(struct sim_item *card, const char *text, size_t size)
{
	char *copy;

	if (card->live)
		return -EBUSY;
	if (size > LONGEST_DRIVES) {
		snprintf(card->error, sizeof(card->error),
			 "the list of drives is longer than %d bytes", LONGEST_DRIVES);
		return -EINVAL;
	}
	if (!model_parse(text, NULL, card->error))
		return -EINVAL;
	copy = kstrdup(skip_spaces(text), GFP_KERNEL);
	if (!copy)
		return -ENOMEM;
	kfree(card->drives);
	card->drives = strim(copy);
	return 0;
}

static ssize_t sim_drives_store(struct config_item *item, const char *page, size_t size)
{
	struct sim_item *card = to_sim_item(item);
	int err;

	mutex_lock(&card->lock);
	err = sim_set_drives(card, page, size);
	mutex_unlock(&card->lock);
	return err ?: size;
}

static ssize_t sim_error_show(struct config_item *item, char *page)
{
	struct sim_item *card = to_sim_item(item);
	ssize_t length;

	mutex_lock(&card->lock);
	length = card->error[0] ? sprintf(page, "%s\n", card->error) : 0;
	mutex_unlock(&card->lock);
	return length;
}

static ssize_t sim_dma_show(struct config_item *item, char *page)
{
	return sprintf(page, "%d\n", READ_ONCE(to_sim_item(item)->dma));
}

static ssize_t sim_dma_store(struct config_item *item, const char *page, size_t size)
{
	struct sim_item *card = to_sim_item(item);
	bool dma;
	int err;

	err = kstrtobool(page, &dma);
	if (err)
		return err;
	mutex_lock(&card->lock);
	if (card->live)
		err = -EBUSY;
	else
		WRITE_ONCE(card->dma, dma);
	mutex_unlock(&card->lock);
	return err ?: size;
}

static int sim_set_number(struct sim_item *card, int *setting, const char *page, int least,
			  int most)
{
	int number, err;

	err = kstrtoint(page, 10, &number);
	if (err)
		return err;
	if (number < least || number > most)
		return -ERANGE;
	mutex_lock(&card->lock);
	if (card->live)
		err = -EBUSY;
	else
		WRITE_ONCE(*setting, number);
	mutex_unlock(&card->lock);
	return err;
}

static ssize_t sim_follows_show(struct config_item *item, char *page)
{
	return sprintf(page, "%d\n", READ_ONCE(to_sim_item(item)->follows));
}

static ssize_t sim_follows_store(struct config_item *item, const char *page, size_t size)
{
	struct sim_item *card = to_sim_item(item);

	return sim_set_number(card, &card->follows, page, -1, INT_MAX) ?: size;
}

static ssize_t sim_ppm_show(struct config_item *item, char *page)
{
	return sprintf(page, "%d\n", READ_ONCE(to_sim_item(item)->ppm));
}

static ssize_t sim_ppm_store(struct config_item *item, const char *page, size_t size)
{
	struct sim_item *card = to_sim_item(item);

	return sim_set_number(card, &card->ppm, page, -LARGEST_PPM, LARGEST_PPM) ?: size;
}

static ssize_t sim_live_show(struct config_item *item, char *page)
{
	struct sim_item *card = to_sim_item(item);
	bool live;

	mutex_lock(&card->lock);
	live = card->live;
	mutex_unlock(&card->lock);
	return sprintf(page, "%d\n", live);
}

static int sim_switch_on(struct sim_item *card)
{
	const struct sercos_sim_setup setup = {
		.drives = card->drives ?: "",
		.dma = card->dma,
		.follows = card->follows,
		.ppm = card->ppm,
	};
	struct sercos_sim *sim;

	if (card->removed)
		return -ENODEV;
	if (card->live)
		return 0;
	sim = sercos_sim_create(&setup, card->error);
	if (IS_ERR(sim))
		return PTR_ERR(sim);
	card->live = sim;
	return 0;
}

static void sim_switch_off(struct sim_item *card)
{
	if (card->live)
		sercos_sim_destroy(card->live);
	card->live = NULL;
}

static ssize_t sim_live_store(struct config_item *item, const char *page, size_t size)
{
	struct sim_item *card = to_sim_item(item);
	bool live;
	int err;

	err = kstrtobool(page, &live);
	if (err)
		return err;
	mutex_lock(&card->lock);
	if (live)
		err = sim_switch_on(card);
	else
		sim_switch_off(card);
	mutex_unlock(&card->lock);
	return err ?: size;
}

static ssize_t sim_ring_show(struct config_item *item, char *page)
{
	struct sim_item *card = to_sim_item(item);
	int ring;

	mutex_lock(&card->lock);
	ring = card->live ? READ_ONCE(card->live->ring) : -ENODEV;
	mutex_unlock(&card->lock);
	return ring < 0 ? ring : sprintf(page, "%d\n", ring);
}

CONFIGFS_ATTR(sim_, drives);
CONFIGFS_ATTR_RO(sim_, error);
CONFIGFS_ATTR(sim_, dma);
CONFIGFS_ATTR(sim_, follows);
CONFIGFS_ATTR(sim_, ppm);
CONFIGFS_ATTR(sim_, live);
CONFIGFS_ATTR_RO(sim_, ring);

static struct configfs_attribute *sim_attributes[] = {
	&sim_attr_drives, &sim_attr_error, &sim_attr_dma,  &sim_attr_follows,
	&sim_attr_ppm,	  &sim_attr_live,  &sim_attr_ring, NULL,
};

static void sim_item_release(struct config_item *item)
{
	struct sim_item *card = to_sim_item(item);

	mutex_destroy(&card->lock);
	kfree(card->drives);
	kfree(card);
}

static struct configfs_item_operations sim_item_ops = {
	.release = sim_item_release,
};

static const struct config_item_type sim_item_type = {
	.ct_item_ops = &sim_item_ops,
	.ct_attrs = sim_attributes,
	.ct_owner = THIS_MODULE,
};

static struct config_item *sim_make_item(struct config_group *group, const char *name)
{
	struct sim_item *card = kzalloc(sizeof(*card), GFP_KERNEL);

	if (!card)
		return ERR_PTR(-ENOMEM);
	mutex_init(&card->lock);
	card->dma = true;
	card->follows = -1;
	config_item_init_type_name(&card->item, name, &sim_item_type);
	return &card->item;
}

static void sim_drop_item(struct config_group *group, struct config_item *item)
{
	struct sim_item *card = to_sim_item(item);

	mutex_lock(&card->lock);
	card->removed = true;
	sim_switch_off(card);
	mutex_unlock(&card->lock);
	config_item_put(item);
}

static struct configfs_group_operations sim_group_ops = {
	.make_item = sim_make_item,
	.drop_item = sim_drop_item,
};

static const struct config_item_type sim_root_type = {
	.ct_group_ops = &sim_group_ops,
	.ct_owner = THIS_MODULE,
};

static struct configfs_subsystem sim_subsystem = {
	.su_group.cg_item = {
		.ci_namebuf = "sercos_sim",
		.ci_type = &sim_root_type,
	},
};

static int __init sercos_sim_init(void)
{
	int err;

	sercos_sim_debugfs_init();
	err = sercos_sim_driver_register();
	if (err)
		goto exit_debugfs;

	config_group_init(&sim_subsystem.su_group);
	mutex_init(&sim_subsystem.su_mutex);
	err = configfs_register_subsystem(&sim_subsystem);
	if (!err)
		return 0;

	sercos_sim_driver_unregister();
exit_debugfs:
	sercos_sim_debugfs_exit();
	return err;
}
module_init(sercos_sim_init);

static void __exit sercos_sim_exit(void)
{
	configfs_unregister_subsystem(&sim_subsystem);
	sercos_sim_driver_unregister();
	sercos_sim_debugfs_exit();
}
module_exit(sercos_sim_exit);

MODULE_DESCRIPTION("Simulated SERCOS II card, ring and drives");
MODULE_LICENSE("GPL");
