// SPDX-License-Identifier: GPL-2.0
/*
 * The PCI Express board of Documentation/card.rst.
 */
#include <linux/dma-mapping.h>
#include <linux/io.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/sercos/sercon.h>
#include <linux/sizes.h>

/* A test id; no commercial card has it. */
#define SERCON_PCI_VENDOR 0x1234
#define SERCON_PCI_DEVICE 0x5e2c

#define SERCON_PCI_BAR	    0
#define SERCON_PCI_BAR_SIZE SZ_256K
#define SERCON_PCI_RAM	    0x20000

static u32 sercon_pci_read(void *board, unsigned int reg)
{
	void __iomem *base = (void __force __iomem *)board;

	return readl(base + reg);
}

static void sercon_pci_write(void *board, unsigned int reg, u32 value)
{
	void __iomem *base = (void __force __iomem *)board;

	writel(value, base + reg);
}

/* Not memcpy_fromio(): the RAM takes aligned accesses of 2 and 4 bytes only. */
static void sercon_pci_read_ram(void *board, unsigned int word, __le16 *to, unsigned int count)
{
	void __iomem *ram = (void __force __iomem *)board + SERCON_PCI_RAM;
	unsigned int end = word + count;

	while (word < end) {
		if (word % 2 || end - word == 1) {
			*to++ = cpu_to_le16(readw(ram + 2 * word));
			word++;
		} else {
			u32 pair = readl(ram + 2 * word);

			*to++ = cpu_to_le16(lower_16_bits(pair));
			*to++ = cpu_to_le16(upper_16_bits(pair));
			word += 2;
		}
	}
}

static void sercon_pci_write_ram(void *board, unsigned int word, const __le16 *from,
				 unsigned int count)
{
	void __iomem *ram = (void __force __iomem *)board + SERCON_PCI_RAM;
	unsigned int end = word + count;

	while (word < end) {
		u32 low = le16_to_cpu(*from++);

		if (word % 2 || end - word == 1) {
			writew(low, ram + 2 * word);
			word++;
		} else {
			writel(low | (u32)le16_to_cpu(*from++) << 16, ram + 2 * word);
			word += 2;
		}
	}
}

static void sercon_pci_allow_dma(struct device *dev)
{
	pci_set_master(to_pci_dev(dev));
}

static const struct sercon_board_ops sercon_pci_ops = {
	.allow_dma = sercon_pci_allow_dma,
	.read = sercon_pci_read,
	.write = sercon_pci_write,
	.read_ram = sercon_pci_read_ram,
	.write_ram = sercon_pci_write_ram,
};

static int sercon_pci_probe(struct pci_dev *pdev, const struct pci_device_id *id)
{
	struct sercon_board board = { .dev = &pdev->dev, .ops = &sercon_pci_ops };
	struct sercon *chip;
	int err;

	err = pcim_enable_device(pdev);
	if (err)
		return err;

	if (pci_resource_len(pdev, SERCON_PCI_BAR) < SERCON_PCI_BAR_SIZE)
		return dev_err_probe(&pdev->dev, -ENODEV, "BAR 0 is too small\n");
	err = pcim_iomap_regions(pdev, BIT(SERCON_PCI_BAR), KBUILD_MODNAME);
	if (err)
		return err;
	board.context = (void __force *)pcim_iomap_table(pdev)[SERCON_PCI_BAR];

	err = dma_set_mask_and_coherent(&pdev->dev, DMA_BIT_MASK(64));
	if (err)
		return err;

	/* The vector is freed with the device, as that is managed. */
	err = pci_alloc_irq_vectors(pdev, 1, 1, PCI_IRQ_ALL_TYPES);
	if (err < 0)
		return dev_err_probe(&pdev->dev, err, "no interrupt\n");
	board.irq = pci_irq_vector(pdev, 0);
	board.irq_is_message = pci_dev_msi_enabled(pdev);

	chip = sercon_register(&board);
	if (IS_ERR(chip))
		return PTR_ERR(chip);

	pci_set_drvdata(pdev, chip);
	return 0;
}

/* Also at shutdown: the drives brake under control, rather than for want of MSTs. */
static void sercon_pci_remove(struct pci_dev *pdev)
{
	struct sercon *chip = pci_get_drvdata(pdev);

	if (!chip)
		return;
	sercon_unregister(chip);
	pci_set_drvdata(pdev, NULL);
	pci_clear_master(pdev);
}

static const struct pci_device_id sercon_pci_ids[] = {
	{ PCI_DEVICE(SERCON_PCI_VENDOR, SERCON_PCI_DEVICE) }, {}
};
MODULE_DEVICE_TABLE(pci, sercon_pci_ids);

static struct pci_driver sercon_pci_driver = {
	.name = KBUILD_MODNAME,
	.id_table = sercon_pci_ids,
	.probe = sercon_pci_probe,
	.remove = sercon_pci_remove,
	.shutdown = sercon_pci_remove,
};
module_pci_driver(sercon_pci_driver);

MODULE_DESCRIPTION("PCI Express board for a SERCON-style SERCOS II controller");
MODULE_LICENSE("GPL");
